const spin = f => f(f); spin(spin);

// $ run --time-limit 0.05 --format short
// ! Line 1: the program exceeded the time limit of 0.05 s (look for a loop that never ends, or raise `--time-limit`)
// exit 4
