function doubled(n, text) { return n === 0 ? text : doubled(n - 1, text + text); }
parse(doubled(24, " ") + "1;");

// $ run --analysis full --memory-limit 256 --format short
// ! Line 2: the text is larger than the limit of 16 MiB
// exit 1
