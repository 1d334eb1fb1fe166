// A number needs no check here, unless it leaves a hole or lengthens a tuple.
function put(a, i, x) {
    a[i] = x;
}
const numbers: number[] = [1];
const couple: Pair<number, number> = pair(1, 2);
put(numbers, 1, 2);
put(numbers, 4, 5);
const again: number[] = numbers;
put(couple, 1, 3);
display(list(again, couple));
put(couple, 2, 4);

// $ run --annotations deep --format short
// > [[1, 2, undefined, undefined, 5], [[1, 3], null]]
// ! Line 3: this write must keep to `Pair<number, number>`, but that type has no index 2
// exit 1
