function len(s) { return char_at(s, 0) === undefined ? 0 : 1; }
function foo(x) { return is_number(x) ? x + 1 : len(x); }
const answer = foo(42);
foo("ab") * answer;

// $ types --analysis full
// > len: (s: string) => 0 | 1
// > foo: ((x: string) => 0 | 1) & ((x: number) => number)
// > answer: number

// $ casts --run --analysis full --format short
// > Casts: 11 inserted, 0 kept, 0 executed
// ! 43
