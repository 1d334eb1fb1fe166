// Standard input chooses which promise is broken.
const text = "text";
function result(): number { return text; }
function falls_off(b: boolean): number { if (b) { return 1; } }
function first(p: Pair<number, any>) { return head(p); }
function second(xs: List<number>) { return head(tail(xs)); }
function call(f: () => number) { return f(); }
const numbers: number[] = [1];
let count: number = 0;
const place = prompt("place?");
if (place === "initialiser") { const mode: "on" | "off" = text; }
if (place === "assignment") { count = text; }
if (place === "element") { numbers[0] = text; }
if (place === "hole") { numbers[1]; }
if (place === "as") { text as number; }
if (place === "result") { result(); }
if (place === "end") { falls_off(false); }
if (place === "head") { first(pair(text, 0)); }
if (place === "list") { second(list(1, text)); }
if (place === "call") { call(() => text); }

// $ run --format short
// < initialiser
// ! Line 11: this initialiser must be `"on" | "off"`, but got the string "text"
// exit 1

// $ run --format short
// < assignment
// ! Line 12: the assigned value must be a number, but got the string "text"
// exit 1

// $ run --format short
// < element
// ! Line 13: the assigned value must be a number, but got the string "text"
// exit 1

// $ run --format short
// < hole
// ! Line 14: this value must be a number, but got undefined (an element that was never assigned is `undefined`)
// exit 1

// $ run --format short
// < as
// ! Line 15: `as` needs a number, but got the string "text"
// exit 1

// $ run --format short
// < result
// ! Line 3: the function's result must be a number, but got the string "text"
// exit 1

// $ run --format short
// < end
// ! Line 4: the function's result must be a number, but got undefined (a function that reaches its end without `return` gives `undefined`)
// exit 1

// $ run --format short
// < head
// ! Line 5: this value must be a number, but got the string "text"
// exit 1

// $ run --format short
// < list
// ! Line 6: this value must be a number, but got the string "text"
// exit 1

// $ run --format short
// < call
// ! Line 7: this value must be a number, but got the string "text"
// exit 1
