// Equal calls need not agree if the function has state.
let calls = 0;
function next() {
    calls = calls + 1;
    return calls === 1 ? 1 : "two";
}
is_number(next()) ? next() * 2 : 0;

// $ run --format short
// ! Line 7: `*` needs a number on its left, but got the string "two"
// exit 1
