const fs = list(x => x, x => x + 1, (x, y) => x);
for_each(f => display(f(1)), fs);

// $ run --format short
// > 1
// > 2
// ! Line 2: `f` takes 2 arguments, but got 1
// exit 1
