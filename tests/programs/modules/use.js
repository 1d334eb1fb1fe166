// The program's own names win, and then the module that is named last.
function square(x) {
    return x * x;
}
display(square(3));
display(arity(scale));
thrice(x => 2 * x)(1);

// $ run --use rune --use curve --use repeat --chapter 1
// > 9
// > 3
// > 8

// $ run --use curve --use repeat --use rune --chapter 1
// > 9
// > 2
// > 8

// $ check --format short
// ! Line 6: `scale` is not declared (it is in the module `rune`: add `import { scale } from "rune";`, or run with `--use rune`, or with `--prepend FILE` for a file that imports it; the module `curve` has one too)
// ! Line 7: `thrice` is not declared (it is in the module `repeat`: add `import { thrice } from "repeat";`, or run with `--use repeat`, or with `--prepend FILE` for a file that imports it)
// exit 3
