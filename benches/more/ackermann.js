// Deep recursion: thousands of frames, of numbers and of a list.
const SIZE = 10; // small: 4
function ackermann(m, n) {
    return m === 0 ? n + 1
         : n === 0 ? ackermann(m - 1, 1)
         : ackermann(m - 1, ackermann(m, n - 1));
}
function sum(xs) {
    return is_null(xs) ? 0 : head(xs) + sum(tail(xs));
}
const numbers = enum_list(1, 500 * SIZE);
let total = ackermann(3, SIZE);
for (let i = 0; i < 400 * SIZE; i = i + 1) {
    total = total + sum(numbers);
}
display(total);
