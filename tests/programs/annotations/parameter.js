function greet(name: string) { return name; }
const seven = 7;
display("before");
greet(seven);

// $ run
// > "before"
// ! error: `name` must be a string, but got the number 7
// !  --> parameter.js:1:16
// !   |
// ! 1 | function greet(name: string) { return name; }
// !   |                ^^^^  ------ this annotation promised otherwise
// !   |
// !   = note: called from parameter.js:4
// !   = help: `stringify(x)` turns any value into a string
// exit 1

// $ run --format short --annotations erase
// > "before"
// > 7
