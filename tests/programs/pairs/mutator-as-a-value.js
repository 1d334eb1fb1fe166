const p = pair(1, 2); const ops = list(pair, set_head);
for_each(op => op(p, "s"), ops);
head(p) - 1;

// $ run --format short
// ! Line 3: `-` needs a number on its left, but got the string "s"
// exit 1
