const twice = x => x + x;
const self = x => x(x);
const sign = n => n < 0 ? "negative" : n;
twice(true);

// $ check --strict --analysis hm
// ! error: this call needs a function of type `T1 -> T2`, but gets `T1`
// !  --> errors.js:2:19
// !   |
// ! 2 | const self = x => x(x);
// !   |              -    ^^^^
// !   |              |    |
// !   |              |    `T1 -> T2` comes from here
// !   |              `T1` comes from here
// !   |
// !   = note: `T1` would have to contain itself
// !
// ! error: one branch has type `string`, but the other has type `number`
// !  --> errors.js:3:19
// !   |
// ! 3 | const sign = n => n < 0 ? "negative" : n;
// !   |                   ^^^^-^^^----------^^^^
// !   |                       |   |
// !   |                       |   `string` comes from here
// !   |                       `number` comes from here
// !
// ! error: this has type `bool`, but the function needs `A1`
// !  --> errors.js:4:7
// !   |
// ! 4 | twice(true);
// !   |       ^^^^
// !   |       |
// !   |       `bool` comes from here
// !   |
// !  ::: errors.js:1:20
// !   |
// ! 1 | const twice = x => x + x;
// !   |                    ----- `A1` comes from here
// !   |
// !   = note: `A1` can only be `number` or `string`
// !
// exit 3
