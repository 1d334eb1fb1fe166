// The call of the guard is named, whichever frame has waited for its result.
const samples = [5];
const sample: (i: number) => number = i => samples[i];
const again = (f, i, n) => n === 0 ? f(i) : again(f, i, n - 1);
const other: (f: any, i: number) => number | undefined = (f, i) => again(f, i, 3);
const outer = (g, i) => g(sample, i);
display(outer(other, 0));
display(outer(other, 1));

// $ run --annotations deep
// > 5
// ! error: a function from here must keep to `(i: number) => number`, but it returned undefined
// !  --> result-after-tail-calls.js:3:39
// !   |
// ! 3 | const sample: (i: number) => number = i => samples[i];
// !   |               ---------------------   ^^^^^^^^^^^^^^^
// !   |               |
// !   |               the annotation
// !   |
// !  ::: result-after-tail-calls.js:4:38
// !   |
// ! 4 | const again = (f, i, n) => n === 0 ? f(i) : again(f, i, n - 1);
// !   |                                      ---- it showed during this call
// !   |
// !   = note: called from result-after-tail-calls.js:5
// !   = note: called from result-after-tail-calls.js:6
// !   = note: called from result-after-tail-calls.js:8
// exit 1
