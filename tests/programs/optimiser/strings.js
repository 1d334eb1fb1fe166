// A string that is built equals the literal with its contents, however each is stored.
function repeat(s, n) {
    let result = "";
    for (let i = 0; i < n; i = i + 1) {
        result = result + s;
    }
    return result;
}
function matches(a, b) {
    let count = 0;
    for (let i = 0; char_at(a, i) !== undefined; i = i + 1) {
        count = count + (char_at(a, i) === char_at(b, i) ? 1 : 0);
    }
    return count;
}
display(repeat("a", 2) === "aa");
display(repeat("ab", 50) === repeat("abab", 25));
display(repeat("é", 40) < repeat("é", 39) + "λ");
display(matches(repeat("abc", 40), repeat("abd", 30)));
matches(repeat("aλ", 40), repeat("aλbλ", 20));

// $ run --format short
// > true
// > true
// > true
// > 60
// > 60
