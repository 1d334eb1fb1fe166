// Equal types are one type, whatever their names. So `f` has one contract, and the call is held to
// the first annotation. A message gives a type as it is written at the cast.
type Ones = null | Pair<number, Ones>;
type Twos = null | Pair<number, null | Pair<number, Twos>>;
const dynamic = x => x;
const f: (xs: Ones) => number = dynamic(length);
const g: (xs: Twos) => number = dynamic(f);
const xs: Ones = dynamic(list(1, 2, 3));
const ys: Twos = dynamic(xs);
const bad = dynamic(list(1, "two"));
const zs: Twos = bad;
g(bad);
set_head(ys, dynamic("one"));

// $ repl --annotations deep --format short
// > undefined
// > undefined
// > undefined
// > undefined
// > undefined
// > undefined
// > undefined
// > undefined
// ! Line 1: this initialiser must have type `Twos`, but `head(tail(value))` is the string "two"
// ! Line 1: argument 1 of a call must keep to `(xs: Ones) => number`, but `head(tail(argument))` is the string "two"
// ! Line 1: this write must keep to `Ones`, but it stores the string "one"
