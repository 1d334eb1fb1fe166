const id = x => x;
const p: Pair<number, number> = id(pair(1, 2));
const alias = id(p);
alias[1] = 3;
display(p);
alias[2] = 4;

// $ run --annotations deep
// > [1, 3]
// ! error: this write must keep to `Pair<number, number>`, but that type has no index 2
// !  --> growth.js:6:1
// !   |
// ! 6 | alias[2] = 4;
// !   | ^^^^^^^^^^^^
// !   |
// !  ::: growth.js:2:10
// !   |
// ! 2 | const p: Pair<number, number> = id(pair(1, 2));
// !   |          -------------------- the annotation
// exit 1
