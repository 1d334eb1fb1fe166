// A body has the union of its results, so one that fits is enough.
function mixed(b: boolean): number {
    if (b) { return 1; } else { return "two"; }
}
function wrong(b: boolean): number {
    if (b) {
        return "one";
    } else {
        return false;
    }
}
function silent(): number { display(1); }
function procedure(): void { display(1); }
function searching(xs: number[]): number {
    for (let i = 0; i < 3; i = i + 1) { return xs[i]; }
}
function maybe(b: boolean): undefined {
    if (b) { return 1; }
}
const short = (x: number): string => x;
const nothing: number = procedure();
const unannotated: () => number = () => "a missing result is `any`";

// $ check --analysis none --format short
// ! Line 7: the result must have type `number`, but has type `"one"`
// ! Line 9: the result must have type `number`, but has type `false`
// ! Line 12: the result must have type `number`, but there is no `return`
// ! Line 20: the result must have type `string`, but has type `number`
// ! Line 21: the value of `nothing` must have type `number`, but has type `void`
// exit 3
