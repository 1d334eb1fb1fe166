// Each round of a loop has its own constants, which may be of other kinds than the last round's.
const twice = x => is_number(x) ? x * 2 : x + x;
let readers = null;
let previous = () => 0;
for (let i = 0; i < 4; i = i + 1) {
    const value = i % 2 === 0 ? i : "s";
    let copy = value;
    if (is_number(value)) {
        display(twice(previous()));
        readers = pair(() => value * 2, readers);
    } else {
        readers = pair(() => twice(copy), readers);
        copy = i;
    }
    previous = () => value;
}
display(map(read => read(), readers));

// A kind takes three rounds to get from `c` to `a`.
let a = 0;
let b = 0;
let c = 0;
while (a !== "stop") {
    display(a * 2);
    a = b;
    b = c;
    c = "go";
}

// $ run --format short
// > 0
// > "ss"
// > [6, [4, [2, [0, null]]]]
// > 0
// > 0
// > 0
// ! Line 24: `*` needs a number on its left, but got the string "go"
// exit 1
