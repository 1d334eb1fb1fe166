function f(x, y) { const z = -x * (y + 1); if (z > 0 && !(x === y)) { return "a"; } else if (z < 0) { return w => w(z); } else { return z ? [1, 2] : 'b'; } }
display(f); display((a, ...b) => { let i = 0; while (i < 1) { i = i + 1; } for (let j = 0; j < 2; j = j + 1) { continue; } }); list(() => 1, x => y => x);

// $ run
// > function f(x, y) {
// >   const z = -x * (y + 1);
// >   if (z > 0 && !(x === y)) {
// >     return "a";
// >   } else if (z < 0) {
// >     return w => w(z);
// >   } else {
// >     return z ? [1, 2] : 'b';
// >   }
// > }
// > (a, ...b) => {
// >   let i = 0;
// >   while (i < 1) {
// >     i = i + 1;
// >   }
// >   for (let j = 0; j < 2; j = j + 1) {
// >     continue;
// >   }
// > }
// > [() => 1, [x => y => x, null]]
