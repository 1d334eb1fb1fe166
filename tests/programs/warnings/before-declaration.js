function area(r) {
    return PI * square(r);
}
const square = x => x * x;
area(2);
const PI = 3.14;
function shadows(x) {
    const area = area(x);
    return area;
}

// $ check
// ! warning: this call must fail: `area` uses `PI` before its declaration has run
// !  --> before-declaration.js:5:1
// !   |
// ! 5 | area(2);
// !   | ^^^^^^^
// !   |
// !  ::: before-declaration.js:2:12
// !   |
// ! 2 |     return PI * square(r);
// !   |            -- it is used here
// !   |
// !  ::: before-declaration.js:6:7
// !   |
// ! 6 | const PI = 3.14;
// !   |       -- it is declared here
// !   |
// !   = help: move the declaration above this use
// !
// ! warning: this must fail: `area` is used before its declaration has run
// !  --> before-declaration.js:8:18
// !   |
// ! 8 |     const area = area(x);
// !   |           ----   ^^^^
// !   |           |
// !   |           it is declared here
// !   |
// !   = help: a name has no value in its own initialiser: choose another name, or delay the use with `() =>`
// !
