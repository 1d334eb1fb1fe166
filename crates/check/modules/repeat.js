// Applying a function again and again.

function $repeated(name: string, f: any, count: number): (x: any) => any {
    const step: any = $unary(name, "a function of one parameter", f);
    return x => $apply_times(step, count, x);
}

function $apply_times(step: (x: any) => any, count: number, x: any): any {
    return count === 0 ? x : $apply_times(step, count - 1, step(x));
}

/// The function that applies `f` to its argument `count` times.
function repeat(f: (x: any) => any, count: number): (x: any) => any {
    $unary("repeat", "a function of one parameter", f);
    return $repeated("repeat", f, $integer("repeat", "an integer from 0 up as its count", count, 0, Infinity));
}

/// The function that applies `f` to its argument twice.
function twice(f: (x: any) => any): (x: any) => any { return $repeated("twice", f, 2); }
/// The function that applies `f` to its argument three times.
function thrice(f: (x: any) => any): (x: any) => any { return $repeated("thrice", f, 3); }
