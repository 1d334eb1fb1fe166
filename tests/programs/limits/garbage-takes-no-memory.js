// The array keeps each pair for a while, so none can be optimised away.
const recent = [];
for (let i = 0; i < 100000000; i = i + 1) {
    recent[i % 4] = pair(i, null);
}
head(recent[3]);

// $ run --memory-limit 8 --stack-limit 1
// > 99999999
