// Every kind of value, alone and in unions.
// goal: 7
function f(a: string, b: boolean, c: null, d: undefined, e: () => number, g: number[], h: number | string | null) {
    return 0;
}
f("a", true, null, undefined, () => 1, [], 1);
