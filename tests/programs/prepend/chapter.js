ticks = 5;
head(k);

// $ check --chapter 1 --format short --prepend imports/given.js
// ! Line 1: Source §1 has no assignment (that comes with `--chapter 3`)
// ! Line 2: `head` is not declared (it comes with `--chapter 2`)
// exit 3
