type Point = { x: number, y: number, label?: string };
const origin: Point = { x: 0, y: 0 };
const moved: Point = { ...origin, x: 3, label: "moved" };
const flat = { ...moved, delete y, delete absent };
display(origin);
display(moved);
display(flat);
display(origin.label);
display(flat.y);
const x = 5;
display({ x, inner: { xs: list(1, 2) } });
display({ ...origin } === origin);
display(typeof origin);
const make = n => ({ n: n });
make(1).n + moved.x;

// $ run --format short --variant extended
// > {"x": 0, "y": 0}
// > {"x": 3, "y": 0, "label": "moved"}
// > {"x": 3, "label": "moved"}
// > undefined
// > undefined
// > {"x": 5, "inner": {"xs": [1, [2, null]]}}
// > false
// > "object"
// > 4
