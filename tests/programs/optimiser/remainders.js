// `%` uses integer division only where that gives the same double.
const numbers = [0, 7, -7, 2.5, 4294967297, 9007199254740994, 1e19, Infinity, NaN];
for (let i = 0; i < array_length(numbers); i = i + 1) {
    let row = "";
    for (let j = 0; j < array_length(numbers); j = j + 1) {
        row = row + stringify(numbers[i] % numbers[j]) + " ";
    }
    display(row + stringify(numbers[i] % 2) + " " + stringify(numbers[i] % 1000003));
}
let seed = 1;
for (let i = 0; i < 1000; i = i + 1) {
    seed = (seed * 1103515245 + 12345) % 2147483648;
}
seed;

// $ run --format short
// > "NaN 0 0 0 0 0 0 0 NaN 0 0"
// > "NaN 0 0 2 7 7 7 7 NaN 1 7"
// > "NaN 0 0 -2 -7 -7 -7 -7 NaN -1 -7"
// > "NaN 2.5 2.5 0 2.5 2.5 2.5 2.5 NaN 0.5 2.5"
// > "NaN 5 5 2 0 4294967297 4294967297 4294967297 NaN 1 954415"
// > "NaN 6 6 1.5 4292870147 0 9007199254740994 9007199254740994 NaN 0 224295"
// > "NaN 3 3 0 4280343805 2008827237496660 0 10000000000000000000 NaN 0 999733"
// > "NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN"
// > "NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN"
// > 2122768896
