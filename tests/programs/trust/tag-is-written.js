// After the test, a write takes the pair to the other member of its union.
type Cell = Pair<"some", List<number>> | Pair<"any", List<number | string>>;
function contents(cell: Cell): List<number> {
    if (head(cell) === "some") {
        set_head(cell, "any");
        set_tail(cell, list("a"));
        return tail(cell);
    }
    return null;
}
contents(pair("some", list(1)));

// $ run --annotations deep --variant extended --format short
// ! Line 7: the function's result must have type `List<number>`, but `head(value)` is the string "a"
// exit 1
