let i = 0; 5; while (true) { i = i + 1; if (i > 2) { break; } }

// $ run
// > undefined
