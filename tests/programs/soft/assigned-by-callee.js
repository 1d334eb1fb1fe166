// A call may assign a variable that has just been tested.
const twice = x => is_number(x) ? x * 2 : x + x;
let global = 1;
function change() { global = "g"; return true; }
display(is_number(global) && change() ? twice(global) : 0);

function nested(depth, outer) {
    let mine = depth;
    if (depth > 0) {
        nested(depth - 1, () => { mine = "m"; });
    }
    outer();
    return twice(mine);
}
display(nested(2, () => 0));

// The result says nothing of the argument once the parameter has been assigned.
function pretends(x) { x = 1; return is_number(x); }
const text = math_random() < 2 ? "t" : 0;
display(pretends(text) ? twice(text) : 0);

let late = 1;
const read = () => late;
if (is_number(late)) { late = "l"; }
read() * 2;

// $ run --format short
// > "gg"
// > "mm"
// > "tt"
// ! Line 25: `*` needs a number on its left, but got the string "l"
// exit 1
