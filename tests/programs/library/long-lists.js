const xs = enum_list(1, 30000); display(length(append(xs, map(x => x, filter(x => x > 2, xs))))); display(is_list(xs)); accumulate((a, b) => a + b, 0, remove(5, reverse(xs)));

// $ run
// > 59998
// > true
// > 450014995
