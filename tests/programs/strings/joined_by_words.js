// Strings of each length around a word or two, joined at each place, equal only their like.
const letters = "abcdefghijklmnopqr";
const part = (from, to) => from === to ? "" : char_at(letters, from) + part(from + 1, to);
let wrong = 0;
for (let length = 2; length <= 18; length = length + 1) {
    for (let cut = 1; cut < length; cut = cut + 1) {
        const joined = part(0, cut) + part(cut, length);
        const others = list(part(0, length - 1) + "?", part(0, length) + "\0", part(0, length - 1) + "λ");
        wrong = wrong + (joined === part(0, length) && is_null(member(joined, others)) ? 0 : 1);
    }
}
display(part(0, 7) + part(7, 16));
wrong;

// $ run
// > "abcdefghijklmnop"
// > 0
