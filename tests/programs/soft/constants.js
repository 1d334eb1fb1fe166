// Equal strings need not come from the same literal, and NaN equals nothing.
const pick = tag => tag === "one" ? 1 : tag === "two" ? "2" : null;
display(list(pick("one"), pick("o" + "ne"), pick(char_at("t", 0) + "wo"), pick("three")));
const same = (x, y) => x === y ? "same" : "different";
display(list(same("once", "on" + "ce"), same("p", "q"), same(NaN, NaN), same(0, -0)));
const make = () => pair(1, 2);
const made = make();
display(list(same(made, made), same(made, make()), same(make, make), same(head(parse("1;")), "literal")));
const long = list(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, "end");
display(same(member(16, long), member(17, long)));
list_ref(long, 18) * 2;

// $ run --format short
// > [1, [1, ["2", [null, null]]]]
// > ["same", ["different", ["different", ["same", null]]]]
// > ["same", ["different", ["same", ["same", null]]]]
// > "different"
// ! Line 11: `*` needs a number on its left, but got the string "end"
// exit 1
