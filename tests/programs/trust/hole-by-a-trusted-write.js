// The write needs no check, but a cast that walks the array later must know that it has left a hole.
const numbers: number[] = [];
numbers[2] = 1;
const both: Pair<number[], string> = pair(numbers, char_at("a", 0));
display(both);

// $ run --annotations deep --format short --analysis logical
// > [[undefined, undefined, 1], "a"]
// > [[undefined, undefined, 1], "a"]
