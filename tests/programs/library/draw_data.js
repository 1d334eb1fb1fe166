display("before");
const drawn = draw_data(list(1, 2), "second");
display("after");
drawn;

// $ run
// > "before"
// > "after"
// > [1, [2, null]]
// ! [1, [2, null]]
// ! "second"

// $ repl
// > "before"
// > "before"
// > undefined
// > "after"
// > "after"
// > [1, [2, null]]
// ! [1, [2, null]]
// ! "second"
