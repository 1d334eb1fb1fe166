// A record is never written, but the pair in a field that its new type leaves out can be.
const full: { a: number, b: Pair<number, null> } = { a: 1, b: list(1) };
const part: { a: number } = full;
const hidden = r => r.b;
set_head(hidden(part), "a");

// $ run --annotations deep --variant extended --format short
// ! Line 5: this write must keep to `{ a: number, b: Pair<number, null> }`, but it stores the string "a"
// exit 1
