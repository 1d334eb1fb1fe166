// Typed code that passes, builds, reads, writes and calls values at their types makes no cast.
type Point = Pair<number, number>;
type Shape = Pair<"dot", Point> | Pair<"path", List<Point>>;
type Move = (p: Point) => Point;
type Sprite = { shape: Shape, move: Move, name?: string };
const shift = (by: number): Move => (p: Point): Point => pair(head(p) + by, tail(p));
const points = (s: Shape): List<Point> => head(s) === "dot" ? list(tail(s)) : tail(s);
const step = (s: Sprite): Sprite => ({ ...s, shape: pair("path", map(s.move, points(s.shape))) });
function reset(p: Point): void {
    set_head(p, 0);
}
const origin: Point = pair(5, 1);
reset(origin);
const sprite: Sprite = { shape: pair("dot", origin), move: shift(2) };
const all = (ss: List<Shape>): List<Point> => accumulate(append, null, map(points, ss));
display(all(list(sprite.shape, sprite.shape)));
display(step(step(sprite)).shape);

// $ run --annotations deep --variant extended --format short
// > [[0, 1], [[0, 1], null]]
// > ["path", [[4, 1], null]]
// > ["path", [[4, 1], null]]

// $ casts --annotations deep --variant extended --analysis logical --format short
// > Casts: 40 inserted, 0 kept
// > In the library: 14 inserted, 5 kept
