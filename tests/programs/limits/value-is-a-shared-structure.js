function doubled(n, x) { return n === 0 ? x : doubled(n - 1, pair(x, x)); }
doubled(60, 1);

// $ run --memory-limit 8 --format short
// ! Error: the program exceeded the memory limit of 8 MiB (look for data that grows without end, or raise `--memory-limit`)
// exit 4
