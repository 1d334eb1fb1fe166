function depth(n) { return n === 0 ? 0 : 1 + depth(n - 1); }
depth(1000000);

// $ run
// > 1000000
