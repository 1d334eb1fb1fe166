// The list is proved if it is there at all, so the cast is a shallow test and visits nothing.
const rows = [enum_list(1, 100), enum_list(1, 5)];
const count = (xs: List<number>): number => length(xs);
const row = i => rows[i];
for (let i = 0; i < 3; i = i + 1) {
    display(count(row(i)));
}

// $ run --annotations deep
// > 100
// > 5
// ! error: the argument for `xs` must have type `List<number>`, but got undefined
// !  --> doubt-about-the-outer-layer.js:6:19
// !   |
// ! 6 |     display(count(row(i)));
// !   |                   ^^^^^^
// !   |
// !  ::: doubt-about-the-outer-layer.js:3:20
// !   |
// ! 3 | const count = (xs: List<number>): number => length(xs);
// !   |                    ------------ the annotation
// exit 1

// $ casts --run --annotations deep --format short
// > doubt-about-the-outer-layer.js:3:16: kept parameter cast (List<number>), ran 3 times: `undefined` may reach it: the index may be past the end
// > What keeps the deep casts, by the work that they did:
// >   doubt-about-the-outer-layer.js:4:18: keeps 1 cast: `undefined` may reach it: the index may be past the end
// >     in all: 3 executions
// > Casts: 14 inserted, 1 kept, 3 executed
// > In the library: 12 inserted, 0 kept, 0 executed
// ! 100
// ! 5
// ! Line 6: the argument for `xs` must have type `List<number>`, but got undefined
// exit 1
