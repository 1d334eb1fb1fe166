// A tail that is never forced need not give a stream, and a call with no arguments stands for no other.
const short = pair(1, () => pair(2, () => 5));
const first = (...xs) => xs[0];
stream_tail(short);
first();

// $ types
// > short: Pair<number, () => Pair<number, () => number>>
// > first: (...xs: A[]) => A | undefined

// $ types --compiled
// > first: (...xs: never[]) => undefined
