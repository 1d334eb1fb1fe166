// A test of divisibility divides singles only while they hold the dividend exactly.
let below = 0;
for (let n = 16777200; n < 16777216; n = n + 1) {
    for (let d = 1; d < 30000000; d = d < 5000 ? d + 1 : d + 1677221) {
        below = n % d === 0 ? below + d : below;
    }
}
let across = 0;
for (let n = 16777210; n < 16777220; n = n + 1) {
    for (let d = 1; d < 9; d = d + 1) {
        across = n % d === 0 ? across + d : across;
    }
}
[below, across];

// $ run
// > [17021268, 74]
