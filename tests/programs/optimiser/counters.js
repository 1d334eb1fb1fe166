// Counters are machine integers, and must round as doubles do beyond 2^31 and 2^53.
function climb(from, step, count) {
    let x = from;
    for (let i = 0; i < count; i = i + 1) {
        x = x + step;
    }
    return x;
}
function fall(x, count) {
    return count === 0 ? x : fall(x - 1, count - 1);
}
function factorial(n) {
    return n === 0 ? 1 : n * factorial(n - 1);
}
display(climb(2147483640, 1, 20));
display(climb(9007199254740985, 1, 20));
display(climb(9007199254740985, 3, 20));
display(fall(-9007199254740985, 20));
display(factorial(18));
display(factorial(25));
display(factorial(171));
let power = 1;
for (let i = 0; i < 45; i = i + 1) {
    power = power * 3;
}
power;

// $ run --format short
// > 2147483660
// > 9007199254740992
// > 9007199254741060
// > -9007199254740992
// > 6402373705728000
// > 1.5511210043330986e+25
// > Infinity
// > 2.954312706550834e+21
