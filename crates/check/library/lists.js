// The pairs and lists of Source §2.
//
// A function that builds a list returns `pair(x, itself(...))`, which the optimiser makes a loop.

/// A new pair whose head is `x` and whose tail is `y`.
function pair<H, T>(x: H, y: T): Pair<H, T> { return pair(x, y); }
/// The first part of a pair.
function head<H, T>(p: Pair<H, T>): H { return head(p); }
/// The second part of a pair.
function tail<H, T>(p: Pair<H, T>): T { return tail(p); }
/// Whether `x` is a pair, which is an array of two.
function is_pair(x: any): boolean { return is_pair(x); }
/// Whether `x` is `null`, the empty list.
function is_null(x: any): boolean { return is_null(x); }

/// Prints `x` with its lists written as `list(...)`, after `label` if there is one, and returns `x`.
function display_list(x: any, ...label: any[]): any {
    return display_list(x, $optional("display_list", label, 1)[0]);
}

/// Draws each argument as boxes and pointers, and returns the first.
function draw_data(x: any, ...others: any[]): any {
    draw_data(x);
    for (let i: number = 0; i < array_length(others); i = i + 1) {
        draw_data(others[i]);
    }
    return x;
}

/// A new list of the arguments.
function list<T>(...xs: T[]): List<T> {
    return $list_from(xs, 0);
}

function $list_from<T>(xs: T[], i: number): List<T> {
    return i < array_length(xs) ? pair(xs[i], $list_from(xs, i + 1)) : null;
}

/// Whether `xs` is `null`, or a pair whose tail is a list.
function is_list(xs: any): xs is List<any> {
    return is_pair(xs) ? is_list(tail(xs)) : is_null(xs);
}

// An array that is no pair equals nothing, not even itself.
/// Whether `x` and `y` have the same structure of pairs, with `===` leaves.
function equal(x: any, y: any): boolean {
    return is_pair(x)
        ? is_pair(y) && equal(head(x), head(y)) && equal(tail(x), tail(y))
        : x === y && !is_array(x);
}

/// The number of elements of a list.
function length(xs: List<any>): number {
    return $length_plus(xs, 0);
}

function $length_plus(xs: List<any>, count: number): number {
    return is_null(xs) ? count : $length_plus(tail(xs), count + 1);
}

/// The element of a list at `index`, which counts from 0.
function list_ref<T>(xs: List<T>, index: number): T {
    return index === 0 ? head(xs) : list_ref(tail(xs), index - 1);
}

/// The rest of `xs` from its first element that is `=== x`, or `null` if none is.
function member<T>(x: any, xs: List<T>): List<T> {
    if (is_null(xs)) {
        return null;
    }
    return head(xs) === x ? xs : member(x, tail(xs));
}

/// The list of the results of `f` on each element of `xs`.
function map<T, U>(f: (x: T) => U, xs: List<T>): List<U> {
    if (is_null(xs)) {
        return null;
    }
    const rest: List<T> = tail(xs);
    return pair(f(head(xs)), map(f, rest));
}

/// Calls `f` on each element of `xs` in turn.
function for_each<T>(f: (x: T) => any, xs: List<T>): true {
    if (is_null(xs)) {
        return true;
    }
    f(head(xs));
    return for_each(f, tail(xs));
}

/// The list of the elements of `xs` for which `keep` is true.
function filter<T, U>(keep: (x: T) => implies x is U, xs: List<T>): List<T & U> {
    if (is_null(xs)) {
        return null;
    }
    const kept: boolean = keep(head(xs));
    const rest: List<T> = tail(xs);
    return kept ? pair(head(xs), filter(keep, rest)) : filter(keep, rest);
}

/// Combines the elements from the right: `f(x1, f(x2, ... f(xn, initial)))`.
function accumulate<T, U>(f: (x: T, later: U) => U, initial: U, xs: List<T>): U {
    if (is_null(xs)) {
        return initial;
    }
    const later: U = accumulate(f, initial, tail(xs));
    return f(head(xs), later);
}

/// The elements of `xs` followed by the list `ys`, which is not copied.
function append<T, U>(xs: List<T>, ys: List<U>): List<T | U> {
    if (is_null(xs)) {
        return ys;
    }
    const rest: List<T> = tail(xs);
    return pair(head(xs), append(rest, ys));
}

/// A new list of the same elements in the opposite order.
function reverse<T>(xs: List<T>): List<T> {
    return $reverse_onto(xs, null);
}

function $reverse_onto<T>(xs: List<T>, done: List<T>): List<T> {
    return is_null(xs) ? done : $reverse_onto(tail(xs), pair(head(xs), done));
}

/// The list without its first element that is `=== x`.
function remove<T>(x: any, xs: List<T>): List<T> {
    if (is_null(xs)) {
        return null;
    }
    const first: T = head(xs);
    return first === x ? tail(xs) : pair(first, remove(x, tail(xs)));
}

/// The list without any element that is `=== x`.
function remove_all<T>(x: any, xs: List<T>): List<T> {
    if (is_null(xs)) {
        return null;
    }
    const first: T = head(xs);
    return first === x ? remove_all(x, tail(xs)) : pair(first, remove_all(x, tail(xs)));
}

/// The list `first`, `first + 1` and so on, as far as `last`.
function enum_list(first: number, last: number): List<number> {
    return first > last ? null : pair(first, enum_list(first + 1, last));
}

// It calls `f` on the last index first, as js-slang does.
/// The list of `f(0)` to `f(count - 1)`.
function build_list<T>(f: (index: number) => T, count: number): List<T> {
    return $build_down_from(count - 1, f, null);
}

function $build_down_from<T>(index: number, f: (index: number) => T, later: List<T>): List<T> {
    return index < 0 ? later : $build_down_from(index - 1, f, pair(f(index), later));
}

/// The text of `xs` in box notation, such as `[1,[2,null]]`.
function list_to_string(xs: any): string {
    return $spine_to_string(xs, "", "");
}

function $spine_to_string(xs: any, opened: string, closing: string): string {
    return is_pair(xs)
        ? $spine_to_string(tail(xs), opened + "[" + list_to_string(head(xs)) + ",", closing + "]")
        : opened + stringify(xs) + closing;
}
