function norm(p: { x: number, y: number }): number { return p.x + p.y; }
const partial = { x: 1 };
norm(partial);

// $ run --format short --variant extended
// ! Line 1: this value must be a number, but got undefined
// exit 1
