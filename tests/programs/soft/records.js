// A record that is built in a loop has the fields of every round.
const show = x => is_number(x) ? x + 1 : is_string(x) ? x + "!" : "none";
let r = { a: 1 };
for (let i = 0; i < 4; i = i + 1) {
    display(list(show(r.a), show(r.b)));
    r = i === 0 ? { ...r, b: "s" } : i === 1 ? { ...r, a: r.b } : { ...r, delete b };
}
const holder = { cell: pair(1, null) };
if (is_number(head(holder.cell))) {
    set_head(holder.cell, "t");
    head(holder.cell) * 2;
}

// $ run --variant extended --format short
// > [2, ["none", null]]
// > [2, ["s!", null]]
// > ["s!", ["s!", null]]
// > ["s!", ["none", null]]
// ! Line 11: `*` needs a number on its left, but got the string "t"
// exit 1
