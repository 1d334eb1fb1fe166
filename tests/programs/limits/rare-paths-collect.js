// Each loop allocates only where the runtime flattens a rope, makes a wide character or grows an array.
const doubled = (s, n) => n === 0 ? s : doubled(s + s, n - 1);
const long = doubled("a", 20);
const items = [];
function make(item) {
    for (let i = 0; i < 60; i = i + 1) { items[i] = item(i); }
}
let count = 0;

make(i => long + stringify(i));
for (let i = 0; i < 60; i = i + 1) { if (items[i] < "b") { count = count + 1; } items[i] = ""; }
display(count);

const other = long + "1";
make(i => long + stringify(i % 2));
for (let i = 0; i < 60; i = i + 1) { if (items[i] === other) { count = count + 1; } items[i] = ""; }
display(count);

make(i => [i]);
for (let i = 0; i < 60; i = i + 1) {
    const row = items[i];
    for (let j = 1; j < 130000; j = j + 1) { row[j] = j; }
    count = count + row[1];
    items[i] = "";
}
display(count);

for (let i = 0; i < 8000000; i = i + 1) { if (char_at("γειά σου", i % 8) === " ") { count = count + 1; } }
count;

// $ run --memory-limit 8
// > 60
// > 90
// > 150
// > 1000150
