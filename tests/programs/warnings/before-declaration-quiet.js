// A use that is delayed, or that depends on a test, may well come in time.
const ones = pair(1, () => ones);
const is_even = n => n === 0 || is_odd(n - 1);
is_even(0);
const is_odd = n => n !== 0 && is_even(n - 1);
function outer(n) {
    const inner = () => late;
    const before = n === 0 ? 0 : outer(n - 1);
    const late = 1;
    return before + inner();
}
outer(2);

// $ check --format short --analysis none
