1 +
    2 *
    null;

// $ run
// ! error: `*` needs a number on its right, but got null
// !  --> over-several-lines.js:2:5
// !   |
// ! 2 |     2 *
// !   |     ^^^
// !   |
// !  ::: over-several-lines.js:3:5
// !   |
// ! 3 |     null;
// !   |     ---- this is null
// exit 1

// $ run --format short
// ! Line 2: `*` needs a number on its right, but got null
// exit 1
