const fs = list(x => x, x => x + 1, (x, y) => x);
for_each(f => display(f(1)), fs);

// $ run --format short
// > 1
// > 2
// exit 1
