// Each use of `cell` gets an instance of its own, but all of them share what it holds.
function make_cell(content) {
    return message => message === "get" ? content : value => { content = value; };
}
const cell = make_cell(1);
const shared = pair(1, 2);
const spoil = p => set_head(p, "two");
cell("set")("one");
spoil(shared);
display(is_number(head(shared)));
cell("get") * 2;

// $ run --format short
// > false
// ! Line 11: `*` needs a number on its left, but got the string "one"
// exit 1
