// An argument that meets two domains may get either result.
// goal: 1
const flip = x => is_number(x) ? "text" : 1;
const either = c => flip(c === null ? 1 : "a") * 2;
display(either(1));
either(null);
