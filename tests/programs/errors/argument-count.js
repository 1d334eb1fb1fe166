function add(x, y) {
    return x + y;
}
add(1);

// $ run
// ! error: `add` takes 2 arguments, but got 1
// !  --> argument-count.js:4:1
// !   |
// ! 4 | add(1);
// !   | ^^^
// !   |
// !  ::: argument-count.js:1:1
// !   |
// ! 1 | function add(x, y) {
// !   | -------------------- it is defined here
// exit 1
