// A predicate that writes says nothing of the pair that it leaves behind.
function was_number(p) {
    const answer = is_number(head(p));
    set_head(p, "gone");
    return answer;
}
const f = p => was_number(p) ? head(p) * 2 : 0;
f(pair(1, 2));

// $ run --format short
// ! Line 7: `*` needs a number on its left, but got the string "gone"
// exit 1
