function area(side) {
    return side * side;
}
function total(sides) {
    return is_null(sides) ? 0 : total(tail(sides)) + area(head(sides));
}
1 + total(list(1, 2, 3, "4", 5));

// $ run
// ! error: `*` needs a number on its left, but got the string "4"
// !  --> call-trace.js:2:12
// !   |
// ! 2 |     return side * side;
// !   |            ^^^^
// !   |
// !   = note: called from call-trace.js:5, recursively
// !   = note: called from call-trace.js:7
// !   = help: `parse_int(s, 10)` turns a string into a number
// exit 1

// $ run --analysis full --format json
// ! {
// !   "diagnostics": [
// !     {
// !       "severity": "error",
// !       "message": "`*` needs a number on its left, but got the string \"4\"",
// !       "labels": [],
// !       "notes": [
// !         "called from call-trace.js:5, recursively",
// !         "called from call-trace.js:7"
// !       ],
// !       "help": "`parse_int(s, 10)` turns a string into a number",
// !       "file": "call-trace.js",
// !       "line": 2,
// !       "column": 12
// !     }
// !   ]
// ! }
// exit 1
