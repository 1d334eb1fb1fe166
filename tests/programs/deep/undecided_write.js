// Any write has such an object checked again, even that of a number.
const id = x => x;
type Row = number | number[];
type U = Pair<number | ((x: number) => number), Row> | Pair<number | ((x: string) => string), Row>;
const row = [1];
const p: U = id(pair(x => x, row));
row[0] = "s";
set_head(id(p), 1);
display(p);
const names: string[] = ["a"];

// $ run --annotations deep --variant extended --format short
// ! Line 8: this write must keep to `U`, but it stores the number 1
// exit 1
