// Two types that differ only in what is proved stay apart, so the later annotation is still the one named.
const first = x => 1;
const f: (x: number) => number = first;
const g: (x: number) => number | null = f;
const call = (h, xs, i) => h(xs[i]);
display(call(g, [1], 0));
call(g, [1], 1);

// $ run --annotations deep
// > 1
// ! error: argument 1 of a call must keep to `(x: number) => number | null`, but got undefined
// !  --> doubt-about-an-argument.js:5:28
// !   |
// ! 5 | const call = (h, xs, i) => h(xs[i]);
// !   |                            ^^^^^^^^
// !   |
// !  ::: doubt-about-an-argument.js:4:10
// !   |
// ! 4 | const g: (x: number) => number | null = f;
// !   |          ---------------------------- the annotation
// !   |
// !   = note: called from doubt-about-an-argument.js:7
// exit 1

// $ casts --annotations deep --format short
// > doubt-about-an-argument.js:3:34: kept initialiser cast ((x: number) => number): a call may break its type by passing `undefined`
// > doubt-about-an-argument.js:4:41: kept initialiser cast ((x: number) => number | null): a call may break its type by passing `undefined`
// > What keeps the deep casts:
// >   doubt-about-an-argument.js:5:30: keeps 2 casts: a call may break its type by passing `undefined`
// > Casts: 7 inserted, 2 kept
