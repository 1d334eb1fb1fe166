// The second closure is a candidate of the call before its array is defined.
let cb = () => 1;
function app(n) { let s = 0; for (let i = 0; i < n; i = i + 1) { s = s + cb(); } return s; }
app(3 + math_floor(math_random()));
const arr = [1, math_random() * 0];
cb = () => arr[0];
app(3 + math_floor(math_random()));

// $ run
// > 3
