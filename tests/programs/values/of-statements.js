1; { } const x = 2; function f() { return 3; }

// $ run
// > 1
