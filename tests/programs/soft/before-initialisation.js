// A name that is read too early yields no value, so its later type proves nothing of what ran before.
function early(when) {
    const read = () => value;
    const first = when === "early" ? read() : 0;
    const value = when === "late" ? 1 : "a";
    return is_number(read()) ? first + read() : read();
}
display(early("late"));
display(early("other"));
early("early");

// $ run --format short
// > 1
// > "a"
// ! Line 3: `value` is used before its declaration has run (move the declaration before this use)
// exit 1
