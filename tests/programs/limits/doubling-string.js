let s = "ab";
while (true) { s = s + s; }

// $ run --memory-limit 8 --format short
// ! Line 2: the program exceeded the memory limit of 8 MiB (look for data that grows without end, or raise `--memory-limit`)
// exit 4
