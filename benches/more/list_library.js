// The list library: permutations, subsets and a pipeline of map, filter and accumulate.
const SIZE = 300; // small: 1
function flatmap(f, xs) {
    return accumulate(append, null, map(f, xs));
}
function permutations(items) {
    return is_null(items) ? list(null)
         : flatmap(x => map(rest => pair(x, rest), permutations(filter(y => y !== x, items))), items);
}
function subsets(items) {
    if (is_null(items)) {
        return list(null);
    } else {
        const rest = subsets(tail(items));
        return append(rest, map(subset => pair(head(items), subset), rest));
    }
}
function sum(xs) {
    return accumulate((x, total) => x + total, 0, xs);
}
let total = 0;
for (let round = 0; round < SIZE; round = round + 1) {
    const orders = permutations(enum_list(1, 6));
    const even = filter(subset => sum(subset) % 2 === 0, subsets(build_list(i => i + round, 11)));
    const squares = map(x => x * x, filter(x => x % 3 !== 0, reverse(enum_list(1, 5000))));
    total = total + sum(map(order => list_ref(order, round % 6), orders)) + length(even) + sum(squares);
}
display(total);
