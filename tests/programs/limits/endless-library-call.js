const ring = list(1, 2);
set_tail(tail(ring), ring);
length(ring);

// $ run --time-limit 0.3 --format short
// ! Line 3: the program exceeded the time limit of 0.3 s (look for a loop that never ends, or raise `--time-limit`)
// exit 4
