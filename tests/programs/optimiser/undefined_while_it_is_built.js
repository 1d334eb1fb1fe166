// The library's loop may, for all that an analysis knows, call the closure that reads its result.
const built = build_list(x => {}, 3);
function f(x) { y => built[0]; }
f(0);

// $ run
// > undefined
