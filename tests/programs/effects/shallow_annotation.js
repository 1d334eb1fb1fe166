// The cast on a parameter says nothing of its head.
function first(p: Pair<number, number>): number {
    return head(p) * 2;
}
const lie: any = pair("one", 2);
display(first(pair(1, 2)));
first(lie);

// $ run --format short
// > 2
// ! Line 3: this value must be a number, but got the string "one"
// exit 1
