function a(n) { return n === 0 ? "done" : b(n - 1, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11); }
function b(n, c, d, e, f, g, h, i, j, k, l, m) { return n === 0 ? m : true && (false || a(n - 1)); }
a(100001);

// $ run
// > 11
