const a = []; a[4000000000] = 7; display(a[4000000000]); display(a[5]); array_length(a);

// $ run
// > 7
// > undefined
// > 4000000001
