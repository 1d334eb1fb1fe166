let x = 1; function bump() { x = x + 10; return x; } display(x + bump()); display(bump() + x);
const a = [0, 0]; let i = 0; a[i] = i = 1; display(a); (display("f") === "f" ? pair : list)(display(1), display(2));

// $ run
// > 12
// > 42
// > [1, 0]
// > "f"
// > 1
// > 2
// > [1, 2]
