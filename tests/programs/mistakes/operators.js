var count = 0;
count++;
count += 2;
count == 3;
count ** 2;

// $ check --analysis none
// ! error: Source has no `var`
// !  --> operators.js:1:1
// !   |
// ! 1 | var count = 0;
// !   | ^^^
// !   |
// !   = help: write `const`, or `let` for a name that is assigned
// !
// ! error: Source has no `++`
// !  --> operators.js:2:6
// !   |
// ! 2 | count++;
// !   |      ^^
// !   |
// !   = help: write `count = count + 1`
// !
// ! error: Source has no `+=`
// !  --> operators.js:3:7
// !   |
// ! 3 | count += 2;
// !   |       ^^
// !   |
// !   = help: write `count = count + ...`
// !
// ! error: Source has no `==`
// !  --> operators.js:4:7
// !   |
// ! 4 | count == 3;
// !   |       ^^
// !   |
// !   = help: write `===`
// !
// ! error: Source has no `**`
// !  --> operators.js:5:7
// !   |
// ! 5 | count ** 2;
// !   |       ^^
// !   |
// !   = help: write `math_pow(x, y)`
// !
// exit 3
