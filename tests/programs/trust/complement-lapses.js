// A write to a part takes the data out of a complement with no error, so that shows nothing of them.
const inner = ["a"];
const rows: Not<number[][]> = [inner];
inner[0] = 1;
const same: Not<number[][]> = rows;
display(same);
const other: Not<number[][]> | null = rows;

// $ run --annotations deep --variant extended --format short
// > [[1]]
// ! Line 7: this initialiser must have type `Not<number[][]> | null`, but got the array [[1]]
// exit 1
