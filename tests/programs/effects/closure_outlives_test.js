// A closure runs after the variable that it captured has changed.
function f(x) {
    const later = is_number(x) ? () => x * 2 : () => 0;
    x = "text";
    return later;
}
f(1)();

// $ run --format short
// ! Line 3: `*` needs a number on its left, but got the string "text"
// exit 1
