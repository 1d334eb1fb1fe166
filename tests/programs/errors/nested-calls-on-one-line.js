// Two calls that wait on one line are no recursion.
function first(xs) { return 1 + head(xs); }
function outer(xs) { return 1 + first(xs); } outer(null);

// $ run
// ! error: `head` needs a pair, but got null
// !  --> nested-calls-on-one-line.js:2:38
// !   |
// ! 2 | function first(xs) { return 1 + head(xs); }
// !   |                                      ^^
// !   |
// !   = note: called from nested-calls-on-one-line.js:3
// !   = help: `is_null(xs)` tells whether a list has ended
// exit 1
