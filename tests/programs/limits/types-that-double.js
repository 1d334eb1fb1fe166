// Each line squares the size of a type, which no analysis may follow to the end.
const f0 = x => g => g(x, x);
const f1 = x => f0(f0(x));
const f2 = x => f1(f1(x));
const f3 = x => f2(f2(x));
const f4 = x => f3(f3(x));
const f5 = x => f4(f4(x));
const f6 = x => f5(f5(x));
const f7 = x => f6(f6(x));
is_function(f7(1));

// $ run --stack-limit 8 --format short
// > true
