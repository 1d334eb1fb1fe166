const c: string = char_at("abc", 5);
function last(s: string): string { return char_at(s, 9); }
last("abc");
function sign(x: number): number { if (x > 0) { return 1; } }
sign(0);
function silent() {}
silent() + 1;
const p = pair(undefined, 1); head(p) + 1;

// $ repl --format short
// > undefined
// > undefined
// > undefined
// ! Line 1: this initialiser must be a string, but got undefined (`char_at` gives `undefined` past the end of the string)
// ! Line 1: the function's result must be a string, but got undefined (`char_at` gives `undefined` past the end of the string)
// ! Line 1: the function's result must be a number, but got undefined (a function that reaches its end without `return` gives `undefined`)
// ! Line 1: `+` needs a number or a string on its left, but got undefined (a function that reaches its end without `return` gives `undefined`)
// ! Line 1: `+` needs a number or a string on its left, but got undefined
