function reassigned(x) {
    if (is_number(x)) {
        for (let i = 0; i < 2; i = i + 1) {
            display(x - 1);
            x = "text";
        }
    }
}
reassigned(1);

// $ run --format short
// > 0
// ! Line 4: `-` needs a number on its left, but got the string "text"
// exit 1
