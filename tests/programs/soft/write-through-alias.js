// What a test shows of a pair or an array dies at any write that may reach it.
const twice = x => is_number(x) ? x * 2 : x + x;
function after(write) {
    const p = pair(1, pair(2, null));
    if (is_number(head(p)) && is_number(head(tail(p)))) {
        write(p);
        return list(twice(head(p)), twice(head(tail(p))));
    } else {
        return null;
    }
}
display(after(p => p));
display(after(p => set_head(p, "a")));
display(after(p => { p[0] = "b"; }));
display(after(p => { const i = 2 - 1; p[i] = pair("c", null); }));
display(after(p => apply_in_underlying_javascript(set_head, list(tail(p), "d"))));
display(after(p => for_each(q => set_tail(...[q, list("e")]), list(p))));

// The write stands between two operands, and between a test and its use.
const q = pair(1, null);
const both = (a, b) => is_number(a) ? twice(head(q)) : b;
display(both(head(q), set_head(q, "f")));
set_head(q, 3);
const saved = head(q);
set_head(q, "g");
display(is_number(saved) ? twice(head(q)) : saved);
const spoils = p => { const answer = is_string(head(p)); set_head(p, 4); return answer; };
spoils(q) ? head(q) + "!" : 0;

// $ run --format short
// > [2, [4, null]]
// > ["aa", [4, null]]
// > ["bb", [4, null]]
// > [2, ["cc", null]]
// > [2, ["dd", null]]
// > [2, ["ee", null]]
// > "ff"
// > "gg"
// ! Line 28: `+` needs a number on its right, as on its left, but got the string "!" (`stringify(x)` turns the number into a string)
// exit 1
