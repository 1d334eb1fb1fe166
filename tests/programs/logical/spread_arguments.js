// What is spread into a rest parameter, and what follows it, must suit the annotation.
function count(...numbers: number[]): number {
    return array_length(numbers);
}
const good = (a: number[]) => count(1, ...a, 2);
const spread = (a: unknown[]) => count(...a);
const after = (a: number[], x: unknown) => count(...a, x);

// $ check --strict --analysis logical --variant extended --format short
// ! Line 6: this argument must be `number[]`, but has type `unknown[]`
// ! Line 7: this argument must be `number`, but has type `unknown`
// exit 3
