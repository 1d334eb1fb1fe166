// A glance leaves two members, and the walk leaves one, so the functions are guarded.
type Table = (null | ((x: number) => number))[] | (null | number)[];
const id = x => x;
const table: Table = id([null, x => "s"]);
id(table)[1](1);

// $ run --annotations deep --format short
// ! Line 4: a function from here must keep to `Table`, but it returned the string "s"
// exit 1
