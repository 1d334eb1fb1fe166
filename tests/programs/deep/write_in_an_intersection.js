// Any write has such an object checked again, even that of a number.
const id = x => x;
type U = Pair<number, number | number[]> | (Pair<number | string, any> & Pair<any, any>);
const row = [1];
const p: U = id(pair("a", row));
set_head(id(p), 1);
row[0] = "s";
display(p);
const names: string[] = ["a"];

// $ run --annotations deep --variant extended --format short
// ! Line 7: this write must keep to `U`, but it stores the string "s"
// exit 1
