// Latent propositions and objects speak of any parameter, and pass through other predicates.
function both(x: any, y: any) {
    return is_number(x) && is_number(y);
}
function second(skipped: any, p: Pair<any, Pair<any, any>>) {
    return head(tail(p));
}
function is_text(x: unknown): x is string {
    return is_string(x);
}
function is_not_text(x: unknown) {
    return !is_text(x);
}
function sum(x: any, y: any): number {
    return both(x, y) ? x + y : 0;
}
function other(x: any, y: number | string): string {
    return both(x, y) ? "" : is_number(x) ? y : "";
}
function next(p: Pair<any, Pair<any, any>>): number {
    return is_number(second(0, p)) ? head(tail(p)) + 1 : 0;
}
function shout(x: any): string {
    return is_not_text(x) ? "" : x + "!";
}

// $ types --analysis logical --variant extended
// > both: ((x: Not<number>, y: unknown) => false) & ((x: number, y: Not<number>) => false) & ((x: number, y: number) => true)
// > second: (skipped: unknown, p: list(unknown, unknown, ...unknown)) => unknown
// > is_text: (x: unknown) => x is string
// > is_not_text: (x: unknown) => x is Not<string>
// > sum: (x: unknown, y: unknown) => number
// > other: (x: unknown, y: number | string) => string
// > next: (p: list(unknown, unknown, ...unknown)) => number
// > shout: (x: unknown) => string

// $ check --strict --analysis logical --variant extended --format short
