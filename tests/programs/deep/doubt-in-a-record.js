// Only one field of the inner record is in doubt.
type Point = { x: number, y: number, name?: string };
type Segment = { from: Point, to: Point };
const ys = [1, 2];
const segment = i => ({ from: { x: 0, y: 0 }, to: { x: i, y: ys[i] } });
const rise = (s: Segment): number => s.to.y - s.from.y;
for (let i = 0; i < 3; i = i + 1) {
    display(rise(segment(i)));
}

// $ run --variant extended --annotations deep
// > 1
// > 2
// ! error: the argument for `s` must have type `Segment`, but `value.to.y` is undefined
// !  --> doubt-in-a-record.js:8:18
// !   |
// ! 8 |     display(rise(segment(i)));
// !   |                  ^^^^^^^^^^
// !   |
// !  ::: doubt-in-a-record.js:6:18
// !   |
// ! 6 | const rise = (s: Segment): number => s.to.y - s.from.y;
// !   |                  ------- the annotation
// !   |
// !   = note: the value is {"from": {"x": 0, "y": 0}, "to": {"x": 2, "y": undefined}}
// exit 1

// $ casts --variant extended --annotations deep --format short
// > doubt-in-a-record.js:6:15: kept parameter cast (Segment): data may break its type by being made with `undefined`
// > What keeps the deep casts:
// >   doubt-in-a-record.js:5:62: keeps 1 cast: data may break its type by being made with `undefined`
// > Casts: 23 inserted, 1 kept
