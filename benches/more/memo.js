// Memo tables with holes, filled in no particular order.
const SIZE = 1200; // small: 40
const MODULUS = 1000000007;
function partitions(n) {
    const table = [];
    function count(total, largest) {
        if (total === 0) {
            return 1;
        } else if (total < 0 || largest === 0) {
            return 0;
        } else {
            if (is_undefined(table[total])) {
                table[total] = [];
            }
            const row = table[total];
            if (is_undefined(row[largest])) {
                row[largest] = (count(total - largest, largest) + count(total, largest - 1)) % MODULUS;
            }
            return row[largest];
        }
    }
    return count(n, n);
}
function memoise(step) {
    const known = [];
    function lookup(n) {
        if (known[n] === undefined) {
            known[n] = step(lookup, n);
        }
        return known[n];
    }
    return lookup;
}
let total = 0;
for (let round = 0; round < 12; round = round + 1) {
    const stern = memoise((self, n) => n < 2 ? n
        : n % 2 === 0 ? self(n / 2) : self((n - 1) / 2) + self((n + 1) / 2));
    for (let i = 0; i < SIZE * 200; i = i + 1) {
        total = total + stern(i * 7919 % (SIZE * 400));
    }
    total = total + partitions(SIZE - round);
}
display(total);
