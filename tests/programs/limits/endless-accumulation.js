// Nothing reads the list, and still it must not be optimised into an endless loop.
function hoard(n, xs) { return hoard(n + 1, n % 2 === 0 ? pair(n, xs) : xs); }
hoard(0, null);

// $ run --memory-limit 8 --format short
// ! Line 2: the program exceeded the memory limit of 8 MiB (look for data that grows without end, or raise `--memory-limit`)
// exit 4
