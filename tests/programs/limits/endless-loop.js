display("before");
while (true) {}

// $ run --time-limit 0.3 --format short
// > "before"
// ! Line 2: the program exceeded the time limit of 0.3 s (look for a loop that never ends, or raise `--time-limit`)
// exit 4
