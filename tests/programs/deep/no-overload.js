const id = x => x;
const same: ((x: number) => number) & ((x: string) => string) = id(id);
id(same)(true);

// $ run --annotations deep --variant extended --format short
// ! Line 3: a call must keep to `((x: number) => number) & ((x: string) => string)`, but its arguments are [true]
// exit 1
