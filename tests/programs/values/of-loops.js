let i = 0; while (i < 3) { i = i + 1; i * 10; }

// $ run
// > 30
