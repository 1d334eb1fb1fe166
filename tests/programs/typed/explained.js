function square(side: number): number { return side * side; }
const label: string = square("3");
const n: int = 1;
const s: strnig = "a";

// $ check --analysis none
// ! error: the value of `label` must have type `string`, but has type `number`
// !  --> explained.js:2:23
// !   |
// ! 2 | const label: string = square("3");
// !   |              ------   ^^^^^^^^^^^
// !   |              |
// !   |              because of this annotation
// !
// ! error: argument 1 of `square` must have type `number`, but has type `"3"`
// !  --> explained.js:2:30
// !   |
// ! 2 | const label: string = square("3");
// !   |                              ^^^
// !   |
// !  ::: explained.js:1:23
// !   |
// ! 1 | function square(side: number): number { return side * side; }
// !   |                       ------ because of this annotation
// !
// ! error: there is no type `int`
// !  --> explained.js:3:10
// !   |
// ! 3 | const n: int = 1;
// !   |          ^^^
// !   |
// !   = help: write `number`
// !
// ! error: there is no type `strnig`
// !  --> explained.js:4:10
// !   |
// ! 4 | const s: strnig = "a";
// !   |          ^^^^^^
// !   |
// !   = help: did you mean `string`?
// !
// exit 3
