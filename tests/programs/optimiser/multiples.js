// A test of divisibility is exact up to 2^53, though it divides doubles.
function divisors(n, from, to) {
    let found = null;
    for (let d = from; d < to; d = d + 1) {
        found = n % d === 0 ? pair(d, found) : found;
    }
    return found;
}
display_list(divisors(0, 1, 4));
display_list(divisors(9007199254740990, 1, 40));
display_list(divisors(9007199254740991, 6355, 6365));
display_list(divisors(9007199254740990, 4503599627370490, 4503599627370499));

// $ run --format short
// > list(3, 2, 1)
// > list(30, 15, 10, 6, 5, 3, 2, 1)
// > list(6361)
// > list(4503599627370495)
// > [4503599627370495, null]
