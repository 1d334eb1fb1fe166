const xs = pair(1, 2);
display(1);
map(x => x, xs);

// $ run
// > 1
// ! error: `tail` needs a pair, but got the number 2
// !  --> inside-the-library.js:3:1
// !   |
// ! 3 | map(x => x, xs);
// !   | ^^^^^^^^^^^^^^^
// !   |
// !   = note: this happened inside the library
// exit 1
