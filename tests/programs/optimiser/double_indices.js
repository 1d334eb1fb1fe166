// An index that is held as a double is used directly only if it is a whole number in range.
const a = [10, 11, 12];
const indices = [-0, 2, 3, 4294967294, 0.9999999999999999];
for (let i = 0; i < array_length(indices); i = i + 1) {
    display(a[indices[i]]);
}

// $ run --format short
// > 10
// > 12
// > undefined
// > undefined
// ! Line 5: an array index must be an integer from 0 to 4294967294, but got 0.9999999999999999
// exit 1
