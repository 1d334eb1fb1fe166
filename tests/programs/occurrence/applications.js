// A test of a call's result refines its argument, its function, and an equal call of a pure function.
type Same = ((x: number) => number) & ((x: string) => string);
type Either = ((x: number | string) => number) | ((x: boolean | string) => boolean);
function argument(h: Same, y: number | string) {
    return is_number(h(y)) ? y * 2 : y + "!";
}
function callee(h: Either, s: string) {
    return is_number(h(s)) ? h(1) + 42 : !h(true);
}
function positive(n: number): number | boolean {
    return n > 0 ? n : false;
}
function again(n: number) {
    return is_number(positive(n - 1)) ? positive(n - 1) + 1 : !positive(n - 1);
}
function initial(s: string): string {
    return is_string(char_at(s, 0)) ? char_at(s, 0) : "";
}
// Nothing says that this `h` is pure.
function unknown_effects(h: (x: number) => number | string) {
    return is_number(h(1)) ? h(1) * 2 : 0;
}

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 21: the value has type `number | string`, and may not be `number` (test the value before this use)
// exit 3
