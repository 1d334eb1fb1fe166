// A base case that is tested before the call sees the same state as the call would.
let calls = 0;
function tree(n) {
    return n === 0 ? calls : tree(n - 1) + (calls = calls + 1) * tree(n - 1);
}
display(tree(4));
// A recursion can step over the constant that it tests.
function past(n, fuel) {
    return n === 3 || fuel === 0 ? n : math_max(past(n + 2, fuel - 1), past(n + 4, fuel - 1));
}
past(0, 9);

// $ run
// > 351243
// > 36
