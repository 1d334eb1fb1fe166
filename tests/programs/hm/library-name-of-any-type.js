const n = display("a");
n * 2;

// $ run --chapter 1 --format short
// > "a"
// exit 1
