function get() { return later; }
function maybe(b) { return b ? get() : 0; }
display(maybe(false)); maybe(true); const later = 1;

// $ run --format short
// > 0
// ! Line 1: `later` is used before its declaration has run (move the declaration before this use)
// exit 1
