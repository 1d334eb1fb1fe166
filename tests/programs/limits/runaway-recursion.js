display("before");
function down(n) {
    return 1 + down(n + 1);
}
down(0);

// $ run --stack-limit 4
// > "before"
// ! error: the program exceeded the stack limit of 4 MiB
// !  --> runaway-recursion.js:3:16
// !   |
// ! 3 |     return 1 + down(n + 1);
// !   |                ^^^^^^^^^^^
// !   |
// !   = note: called from runaway-recursion.js:3, recursively
// !   = help: look for a recursion that never reaches its base case, or raise `--stack-limit`
// exit 4
