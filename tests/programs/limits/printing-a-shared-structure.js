function doubled(n, x) { return n === 0 ? x : doubled(n - 1, pair(x, x)); }
display(doubled(60, 1));

// $ run --memory-limit 8 --format short
// ! Line 2: the program exceeded the memory limit of 8 MiB (look for data that grows without end, or raise `--memory-limit`)
// exit 4
