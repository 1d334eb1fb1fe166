// Of two functions at one type, only the one that may give `undefined` gets a guard.
type Signal = Pair<number[], (at: number) => number>;
const samples = [5, 6];
const stored = pair([2], i => samples[i]);
const silent = pair([2], i => 0);
const sample = (s: Signal, i: number): any => tail(s)(i);
for (let i = 0; i < 3; i = i + 1) {
    display(sample(silent, i));
    display(sample(stored, i));
}

// $ run --annotations deep
// > 0
// > 5
// > 0
// > 6
// > 0
// ! error: a function from here must keep to `Signal`, but it returned undefined
// !  --> doubt-about-one-function.js:9:20
// !   |
// ! 9 |     display(sample(stored, i));
// !   |                    ^^^^^^
// !   |
// !  ::: doubt-about-one-function.js:6:20
// !   |
// ! 6 | const sample = (s: Signal, i: number): any => tail(s)(i);
// !   |                    ------ the annotation      ---------- it showed during this call
// !   |
// !   = note: called from doubt-about-one-function.js:9
// exit 1

// $ casts --run --annotations deep --format short
// > doubt-about-one-function.js:6:17: kept parameter cast (Signal), ran 3 times: a function may break its type by returning `undefined`
// > What keeps the deep casts, by the work that they did:
// >   doubt-about-one-function.js:4:31: keeps 1 cast: a function may break its type by returning `undefined`
// >     in all: 3 executions, 1 object visited, 1 guard made, 3 guarded calls
// > Casts: 13 inserted, 1 kept, 3 executed
// ! 0
// ! 5
// ! 0
// ! 6
// ! 0
// ! Line 9: a function from here must keep to `Signal`, but it returned undefined
// exit 1
