// `a[i]` names another element once `i` changes, even in the middle of an assignment.
const twice = x => is_number(x) ? x * 2 : x + x;
function walk() {
    const a = [1, "b", 3];
    let i = 0;
    const step = () => { i = i + 1; return 5; };
    a[i] = step();
    display(twice(a[i]));
    let j = 0;
    if (is_number(a[j])) {
        j = j + 1;
        display(twice(a[j]));
    }
    let b = a;
    b[0] = array_length(b = ["c"]);
    display(twice(b[0]));
    const k = array_length(a) - 1;
    a[k] = 7;
    a[2] = "d";
    return twice(a[k]);
}
walk();

// $ run --format short
// > "bb"
// > "bb"
// > "cc"
// > "dd"
