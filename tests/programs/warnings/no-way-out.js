function factorial(n) { return n * factorial(n - 1); }
const from = n => pair(n, from(n + 1));
function is_even(n) { return !is_odd(n); }
function is_odd(n) { return !is_even(n); }
function count(n, total) {
    if (n % 2 === 0) { return count(n / 2, total + 1); }
    return count(3 * n + 1, total + 1);
}
// These have a way out, or are meant to go on.
const halve = n => n < 1 ? error("too small") : halve(n / 2);
function search(n) { while (n < 9) { return n; } return search(n - 1); }
function spin() { return spin(); }

// $ check --analysis none
// ! warning: `factorial` calls itself on every path, so it can never return
// !  --> no-way-out.js:1:36
// !   |
// ! 1 | function factorial(n) { return n * factorial(n - 1); }
// !   |          ---------                 ^^^^^^^^^^^^^^^^
// !   |          |
// !   |          this function has no way out
// !   |
// !   = help: add a base case: a test under which it returns without this call
// !
// ! warning: `from` calls itself on every path, so it can never return
// !  --> no-way-out.js:2:27
// !   |
// ! 2 | const from = n => pair(n, from(n + 1));
// !   |       ----                ^^^^^^^^^^^
// !   |       |
// !   |       this function has no way out
// !   |
// !   = help: add a base case, or for an endless stream delay the tail with `() =>`
// !
// ! warning: `is_even` calls itself through `is_odd` on every path, so it can never return
// !  --> no-way-out.js:4:30
// !   |
// ! 4 | function is_odd(n) { return !is_even(n); }
// !   |                              ^^^^^^^^^^
// !   |
// !  ::: no-way-out.js:3:10
// !   |
// ! 3 | function is_even(n) { return !is_odd(n); }
// !   |          ------- this function has no way out
// !   |
// !   = help: add a base case: a test under which it returns without this call
// !
// ! warning: `count` calls itself on every path, so it can never return
// !  --> no-way-out.js:6:31
// !   |
// ! 6 |     if (n % 2 === 0) { return count(n / 2, total + 1); }
// !   |                               ^^^^^^^^^^^^^^^^^^^^^^^
// !   |
// !  ::: no-way-out.js:5:10
// !   |
// ! 5 | function count(n, total) {
// !   |          ----- this function has no way out
// !   |
// !   = help: add a base case: a test under which it returns without this call
// !
