function doubled(n, x) { return n === 0 ? x : doubled(n - 1, pair(x, x)); }
const a = doubled(60, 1);
const b = doubled(60, 1);
equal(a, b);

// $ run --time-limit 0.3 --format short
// ! Line 4: the program exceeded the time limit of 0.3 s (look for a loop that never ends, or raise `--time-limit`)
// exit 4
