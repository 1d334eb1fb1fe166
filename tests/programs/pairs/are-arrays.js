const p = pair(1, 2); display(p[0]); display(is_array(p)); display(array_length(p)); display(is_pair([1, 2])); display(head([7, 8]));
p[2] = 3; display(is_pair(p)); display(p); const a = []; a[0] = 1; display(is_pair(a)); a[1] = null; display(is_list(a)); display(length(a));
head(p);

// $ run --format short
// > 1
// > true
// > 2
// > true
// > 7
// > false
// > [1, 2, 3]
// > false
// > true
// > 1
// ! Line 3: `head` needs a pair, but got the array [1, 2, 3]
// exit 1
