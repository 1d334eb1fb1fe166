let fs = null; for (let i = 0; i < 3; i = i + 1) { const j = i * 2; fs = pair(() => i + j, fs); }
let k = 0; let gs = null; for (k = 0; k < 3; k = k + 1) { gs = pair(() => k, gs); }
pair(map(f => f(), fs), map(g => g(), gs));

// $ run
// > [[6, [3, [0, null]]], [3, [3, [3, null]]]]
