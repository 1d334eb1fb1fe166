// A character that is read with no check equals the same string, however that was made.
function count(s, x) {
    let n = 0;
    for (let i = 0; i < 20; i = i + 1) {
        n = char_at(s, i) === x ? n + 1 : n;
        n = char_at(s, i + 1) === char_at(s, 0) ? n + 100 : n;
    }
    return n;
}
const half = "1é1é1é1é1é1";
const texts = [half + half, half + "€" + half, half];
const wanted = [stringify(1), "" + "é", char_at("€1", 1), "1é", 49, undefined];
for (let t = 0; t < array_length(texts); t = t + 1) {
    display(build_list(k => count(texts[t], wanted[k]), array_length(wanted)));
}

// $ run --format short
// > [1011, [1009, [1011, [1000, [1000, [1000, null]]]]]]
// > [1010, [1009, [1010, [1000, [1000, [1000, null]]]]]]
// > [506, [505, [506, [500, [500, [509, null]]]]]]
// > [506, [505, [506, [500, [500, [509, null]]]]]]
