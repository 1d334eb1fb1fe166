const p = pair(1, 2); const ops = list(pair, set_head);
for_each(op => op(p, "s"), ops);
head(p) - 1;

// $ run --format short
// exit 1
