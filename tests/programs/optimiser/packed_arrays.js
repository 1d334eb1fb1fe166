// Each array holds one narrow sort of value, at the edges of its packing, with holes and growth.
function fill(a, n, item) {
    for (let i = 0; i < n; i = i + 1) { a[i] = item(i); }
    return a;
}
const bytes = [127, -127];
bytes[4] = 0;
display(bytes);
const shorts = [1];
for (let i = 0; i < 3; i = i + 1) { shorts[i + 2] = -128 - i; }
display(shorts);
const longs = [-2147483648, 2147483648];
longs[2147483648] = -2;
display([longs[0], longs[1], longs[2], longs[2147483648], array_length(longs)]);
const flags = [];
for (let i = 0; i < 300000; i = i + 3) { flags[i] = i % 2 === 0; }
flags[1] = null;
display([flags[0], flags[1], flags[2], flags[3], flags[299997], array_length(flags)]);

// An alias spoils the packing, wherever it comes from.
const plain = [1, 2, 3];
head(pair(plain, null))[1] = -0;
display(1 / plain[1]);
const two = [1, 2];
set_tail(two, "two");
display(two);
const grown = fill([], 3, i => i);
[grown][0][3] = 0.5;
display(grown);

// A store beyond the end is seen through another name for the array, in the same loop.
function double_up(to, from) {
    for (let i = 1; i < 12; i = i + 1) { to[i] = from[i - 1] + array_length(from); to[i - 1] = 0; from[i] = from[i]; }
}
const one = [1];
double_up(one, one);
one;

// $ run
// > [127, -127, undefined, undefined, 0]
// > [1, undefined, -128, -129, -130]
// > [-2147483648, 2147483648, undefined, -2, 2147483649]
// > [true, null, undefined, false, false, 299998]
// > -Infinity
// > [1, "two"]
// > [0, 1, 2, 0.5]
// > [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 67]
