// The argument is blamed, and not the parameter or the start of the call.
const id = x => x;
function scale(factor: number, xs: List<number>, ...more: number[]) {
    return map(x => factor * x, xs);
}
display(scale(2, id(list(1)), 3));
scale(
    2,
    id(true));

// $ run --annotations deep
// > [2, null]
// ! error: the argument for `xs` must have type `List<number>`, but got true
// !  --> argument.js:9:5
// !   |
// ! 9 |     id(true));
// !   |     ^^^^^^^^
// !   |
// !  ::: argument.js:3:36
// !   |
// ! 3 | function scale(factor: number, xs: List<number>, ...more: number[]) {
// !   |                                    ------------ the annotation
// exit 1

// $ run --annotations deep --analysis full --format json
// > [2, null]
// ! {
// !   "diagnostics": [
// !     {
// !       "severity": "error",
// !       "message": "the argument for `xs` must have type `List<number>`, but got true",
// !       "labels": [
// !         {
// !           "message": "the annotation",
// !           "file": "argument.js",
// !           "line": 3,
// !           "column": 36
// !         }
// !       ],
// !       "notes": [],
// !       "help": null,
// !       "file": "argument.js",
// !       "line": 9,
// !       "column": 5
// !     }
// !   ]
// ! }
// exit 1
