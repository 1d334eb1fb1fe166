const made = [];
const keep = f => { made[array_length(made)] = f; return true; };
for (let i = 0; keep(() => i) && i < 2; i = i + 1) {}
[made[0](), made[1](), made[2]()];

// $ run
// > [2, 2, 2]
