// A pair that may grow is no longer known to be one after a write.
function first(t: [number, number] | [number, number, number]): number {
    if (is_pair(t)) {
        const a: any = t;
        a[2] = 3;
        return head(t);
    }
    return 0;
}
first([1, 2]);

// $ run --annotations deep --variant extended --format short
// ! Line 6: `head` needs a pair, but got the array [1, 2, 3]
// exit 1
