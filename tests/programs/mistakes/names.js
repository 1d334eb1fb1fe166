const radius = 2;
dispaly(raduis);
isNumber(parseInt("1", 10));
pair(1, 2);

// $ check --analysis none --chapter 1
// ! error: `dispaly` is not declared
// !  --> names.js:2:1
// !   |
// ! 2 | dispaly(raduis);
// !   | ^^^^^^^
// !   |
// !   = help: did you mean `display`?
// !
// ! error: `raduis` is not declared
// !  --> names.js:2:9
// !   |
// ! 2 | dispaly(raduis);
// !   |         ^^^^^^
// !   |
// !   = help: did you mean `radius`?
// !
// ! error: `isNumber` is not declared
// !  --> names.js:3:1
// !   |
// ! 3 | isNumber(parseInt("1", 10));
// !   | ^^^^^^^^
// !   |
// !   = help: did you mean `is_number`?
// !
// ! error: `parseInt` is not declared
// !  --> names.js:3:10
// !   |
// ! 3 | isNumber(parseInt("1", 10));
// !   |          ^^^^^^^^
// !   |
// !   = help: the library has `parse_int`
// !
// ! error: `pair` is not declared
// !  --> names.js:4:1
// !   |
// ! 4 | pair(1, 2);
// !   | ^^^^
// !   |
// !   = help: it comes with `--chapter 2`
// !
// exit 3
