function f(b) { return b ? 1 : 1 + "s"; } function never() { return head(1)(2, 3); } f(true);

// $ run
// > 1
