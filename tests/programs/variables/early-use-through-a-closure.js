function get() { return later; }
function maybe(b) { return b ? get() : 0; }
display(maybe(false)); maybe(true); const later = 1;

// $ run --format short
// > 0
// exit 1
