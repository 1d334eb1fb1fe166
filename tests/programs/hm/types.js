const twice = x => x + x;
const compose = (f, g) => x => f(g(x));
const root = x => math_sqrt(x);
function guarded(x) { return is_number(x) ? x * 2 : 0; }
function id(x) { return is_number(x) ? x + 0 : x; }
twice("a");
guarded(true) + twice(1);

// $ types --analysis hm
// > twice: A1 -> A1
// > compose: (T1 -> T2, T3 -> T1) -> T3 -> T2
// > root: number -> number
// > guarded: T1 -> number
// > id: number -> number

// $ casts --run --analysis hm --format short
// > Casts: 15 inserted, 0 kept, 0 executed
// ! 2
