build_list(i => display(i), 3); map(x => display(x), list(4, 5)); accumulate((x, r) => display(x), 0, list(6, 7)); filter(x => display(x) > 8, list(8, 9)); for_each(display, list(10, 11));

// $ run
// > 2
// > 1
// > 0
// > 4
// > 5
// > 7
// > 6
// > 8
// > 9
// > 10
// > 11
// > true
