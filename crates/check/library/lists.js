// The pairs and lists of Source §2.
//
// A function that builds a list returns `pair(x, itself(...))`, which the optimiser makes a loop.

function pair<H, T>(x: H, y: T): Pair<H, T> { return pair(x, y); }
function head<H, T>(p: Pair<H, T>): H { return head(p); }
function tail<H, T>(p: Pair<H, T>): T { return tail(p); }
function is_pair(x: any): boolean { return is_pair(x); }
function is_null(x: any): boolean { return is_null(x); }

function display_list(x: any, ...label: any[]): any {
    return display_list(x, $optional("display_list", label, 1)[0]);
}

function draw_data(x: any, ...others: any[]): any {
    draw_data(x);
    for (let i: number = 0; i < array_length(others); i = i + 1) {
        draw_data(others[i]);
    }
    return x;
}

function list<T>(...xs: T[]): List<T> {
    return $list_from(xs, 0);
}

function $list_from<T>(xs: T[], i: number): List<T> {
    return i < array_length(xs) ? pair(xs[i], $list_from(xs, i + 1)) : null;
}

function is_list(xs: any): xs is List<any> {
    return is_pair(xs) ? is_list(tail(xs)) : is_null(xs);
}

// An array that is no pair equals nothing, not even itself.
function equal(x: any, y: any): boolean {
    return is_pair(x)
        ? is_pair(y) && equal(head(x), head(y)) && equal(tail(x), tail(y))
        : x === y && !is_array(x);
}

function length(xs: List<any>): number {
    return $length_plus(xs, 0);
}

function $length_plus(xs: List<any>, count: number): number {
    return is_null(xs) ? count : $length_plus(tail(xs), count + 1);
}

function list_ref<T>(xs: List<T>, index: number): T {
    return index === 0 ? head(xs) : list_ref(tail(xs), index - 1);
}

function member<T>(x: any, xs: List<T>): List<T> {
    if (is_null(xs)) {
        return null;
    }
    return head(xs) === x ? xs : member(x, tail(xs));
}

function map<T, U>(f: (x: T) => U, xs: List<T>): List<U> {
    if (is_null(xs)) {
        return null;
    }
    const rest: List<T> = tail(xs);
    return pair(f(head(xs)), map(f, rest));
}

function for_each<T>(f: (x: T) => any, xs: List<T>): true {
    if (is_null(xs)) {
        return true;
    }
    f(head(xs));
    return for_each(f, tail(xs));
}

function filter<T, U>(keep: (x: T) => implies x is U, xs: List<T>): List<T & U> {
    if (is_null(xs)) {
        return null;
    }
    const kept: boolean = keep(head(xs));
    const rest: List<T> = tail(xs);
    return kept ? pair(head(xs), filter(keep, rest)) : filter(keep, rest);
}

function accumulate<T, U>(f: (x: T, later: U) => U, initial: U, xs: List<T>): U {
    if (is_null(xs)) {
        return initial;
    }
    const later: U = accumulate(f, initial, tail(xs));
    return f(head(xs), later);
}

function append<T, U>(xs: List<T>, ys: List<U>): List<T | U> {
    if (is_null(xs)) {
        return ys;
    }
    const rest: List<T> = tail(xs);
    return pair(head(xs), append(rest, ys));
}

function reverse<T>(xs: List<T>): List<T> {
    return $reverse_onto(xs, null);
}

function $reverse_onto<T>(xs: List<T>, done: List<T>): List<T> {
    return is_null(xs) ? done : $reverse_onto(tail(xs), pair(head(xs), done));
}

function remove<T>(x: any, xs: List<T>): List<T> {
    if (is_null(xs)) {
        return null;
    }
    const first: T = head(xs);
    return first === x ? tail(xs) : pair(first, remove(x, tail(xs)));
}

function remove_all<T>(x: any, xs: List<T>): List<T> {
    if (is_null(xs)) {
        return null;
    }
    const first: T = head(xs);
    return first === x ? remove_all(x, tail(xs)) : pair(first, remove_all(x, tail(xs)));
}

function enum_list(first: number, last: number): List<number> {
    return first > last ? null : pair(first, enum_list(first + 1, last));
}

// It calls `f` on the last index first, as js-slang does.
function build_list<T>(f: (index: number) => T, count: number): List<T> {
    return $build_down_from(count - 1, f, null);
}

function $build_down_from<T>(index: number, f: (index: number) => T, later: List<T>): List<T> {
    return index < 0 ? later : $build_down_from(index - 1, f, pair(f(index), later));
}

function list_to_string(xs: any): string {
    return $spine_to_string(xs, "", "");
}

function $spine_to_string(xs: any, opened: string, closing: string): string {
    return is_pair(xs)
        ? $spine_to_string(tail(xs), opened + "[" + list_to_string(head(xs)) + ",", closing + "]")
        : opened + stringify(xs) + closing;
}
