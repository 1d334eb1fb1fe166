// A number is known to be whole only on the paths that have used it as an index, and -0 is one.
function walk(a, x, uses) {
    for (let i = 0; i < 3; i = i + 1) {
        if (uses) {
            a[x] = i;
        }
        x = x * 3;
    }
    return 1 / x;
}
display(walk([], 1, true));
display(walk([], -0, true));
display(walk([], 0.5, false));
display(walk([], -4294967296, false));
walk([], 0.5, true);

// $ run --format short
// > 0.037037037037037035
// > -Infinity
// > 0.07407407407407407
// > -8.623357172365541e-12
// ! Line 5: an array index must be an integer from 0 to 4294967294, but got 0.5
// exit 1
