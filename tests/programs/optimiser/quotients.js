// Dividing integers by a constant gives what dividing doubles gives, at both ends of the range.
function parts(n) {
    return list(math_floor(n / 2), math_floor(n / 7), math_floor(n / 4294967295), n % 7, n % 8, n % 1000000007);
}
function signed(n) {
    return list(math_floor(n / 4), math_floor(n / 3), n % 3);
}
for (let n = 9007199254740985; n < 9007199254740991; n = n + 1) {
    display_list(parts(n));
}
for (let n = -4; n < 3; n = n + 1) {
    display_list(signed(n));
}

// $ run --format short
// > list(4503599627370492, 1286742750677283, 2097152, 4, 1, 191690592)
// > list(4503599627370493, 1286742750677283, 2097152, 5, 2, 191690593)
// > list(4503599627370493, 1286742750677283, 2097152, 6, 3, 191690594)
// > list(4503599627370494, 1286742750677284, 2097152, 0, 4, 191690595)
// > list(4503599627370494, 1286742750677284, 2097152, 1, 5, 191690596)
// > list(4503599627370495, 1286742750677284, 2097152, 2, 6, 191690597)
// > list(-1, -2, -1)
// > list(-1, -1, 0)
// > list(-1, -1, -2)
// > list(-1, -1, -1)
// > list(0, 0, 0)
// > list(0, 0, 1)
// > list(0, 0, 2)
// > [0, [0, [2, null]]]
