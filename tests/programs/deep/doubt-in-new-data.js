// No write can break these pairs, so they get no marks. One is made wrongly, and is found at each cast.
type Vector = Pair<number, Pair<number, number>>;
type Shape = Pair<"ball", Pair<Vector, number>> | Pair<"floor", number>;
const heights = [3, 4];
const at = i => pair(0, pair(heights[i], 0));
const height = (v: Vector): number => head(tail(v));
const kind = (s: Shape): string => head(s);
for (let i = 0; i < 3; i = i + 1) {
    display(kind(i === 0 ? pair("floor", 0) : pair("ball", pair(at(i), 1))));
    display(height(at(i)));
}

// $ run --annotations deep
// > "floor"
// > 3
// > "ball"
// > 4
// ! error: the argument for `s` must have type `Shape`, but `head(tail(head(tail(value))))` is undefined
// !  --> doubt-in-new-data.js:9:18
// !   |
// ! 9 |     display(kind(i === 0 ? pair("floor", 0) : pair("ball", pair(at(i), 1))));
// !   |                  ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
// !   |
// !  ::: doubt-in-new-data.js:7:18
// !   |
// ! 7 | const kind = (s: Shape): string => head(s);
// !   |                  ----- the annotation
// !   |
// !   = note: the value is ["ball", [[0, [undefined, 0]], 1]]
// exit 1

// $ casts --annotations deep --format short
// > doubt-in-new-data.js:6:17: kept parameter cast (Vector): data may break its type by being made with `undefined`
// > doubt-in-new-data.js:7:15: kept parameter cast (Shape): data may break its type by being made with `undefined`
// > What keeps the deep casts:
// >   doubt-in-new-data.js:5:30: keeps 2 casts: data may break its type by being made with `undefined`
// > Casts: 19 inserted, 2 kept
