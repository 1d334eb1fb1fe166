// Typed code beside untyped code. The annotation is a promise, and a cast keeps it: the last line
// fails where the string enters `area`. With `--annotations erase` it fails later, at the `*`.
function area(side: number): number {
    return side * side;
}

function measure(shape) {
    return area(tail(shape));
}

display(measure(pair("square", 3)));
measure(pair("square", "3"));

// $ run
// > 9
// ! error: `side` must be a number, but got the string "3"
// !  --> gradual.js:3:15
// !   |
// ! 3 | function area(side: number): number {
// !   |               ^^^^  ------ this annotation promised otherwise
// !   |
// !   = note: called from gradual.js:8
// !   = note: called from gradual.js:12
// !   = help: `parse_int(s, 10)` turns a string into a number
// exit 1

// $ run --annotations erase --format short
// > 9
// ! Line 4: `*` needs a number on its left, but got the string "3" (`parse_int(s, 10)` turns a string into a number)
// exit 1
