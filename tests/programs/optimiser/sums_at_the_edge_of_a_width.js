// Sums that the rounds bound reach the least byte and pass 2⁵³, and one that a recursion repeats has no bound.
const down = [0];
for (let i = 1; i <= 128; i = i + 1) {
    down[i] = down[i - 1] - 1;
}
display([down[127], down[128], down[129]]);

let large = 0;
for (let i = 0; i < 1200000; i = i + 1) {
    large = large + 8589934591;
}
display(large);

const total = [0];
function add(depth) {
    for (let i = 0; i < 20; i = i + 1) {
        total[0] = total[0] + 1;
    }
    return depth === 0 ? 0 : 1 + add(depth - 1);
}
add(2000);
total[0];

// $ run --format short
// > [-127, -128, undefined]
// > 10307921509351424
// > 40020
