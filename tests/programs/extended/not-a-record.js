const p = pair(1, 2);
p.x;

// $ run --format short --variant extended
// ! Line 2: `r.a` needs a record, but got the pair [1, 2]
// exit 1
