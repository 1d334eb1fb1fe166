// A slot that is written again and again between collections keeps what it was given last.
function make_cell() {
    let held = null;
    let writes = 0;
    return x => {
        const before = held;
        held = x;
        writes = writes + 1;
        return pair(before, writes);
    };
}
const cell = make_cell();
const table = [null, null, null];
let total = 0;
for (let i = 0; i < 60000; i = i + 1) {
    const before = head(cell(i % 5 === 0 ? i / 7 : pair(i, null)));
    const entry = table[i % 3];
    table[i % 3] = i % 4 === 0 ? null : list(i);
    total = total + (is_pair(before) ? head(before) : 1) + (is_null(entry) ? 1 : head(entry));
}
list(total, tail(cell(0)));

// $ run --format short
// > [2789787011, [60001, null]]
