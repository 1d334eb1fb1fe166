// The streams of Source §3. A stream is `null`, or a pair whose tail is a function that takes no
// argument and returns a stream.

/// The rest of a stream, got by calling its tail.
function stream_tail<T>(s: Stream<T>): Stream<T> {
    if (!is_pair(s)) {
        return error(s, "`stream_tail` needs a pair, but got");
    }
    const force: any = tail(s);
    return is_function(force)
        ? force()
        : error(force, "`stream_tail` needs a pair whose tail is a function, but the tail is");
}

/// Whether `s` is a stream. It forces every element.
function is_stream(s: any): boolean {
    if (!is_pair(s)) {
        return is_null(s);
    }
    const force: any = tail(s);
    return is_function(force) && arity(force) === 0 && is_stream(force());
}

/// A stream of the arguments.
function stream<T>(...xs: T[]): Stream<T> {
    return list_to_stream($list_from(xs, 0));
}

/// A stream of the elements of a list.
function list_to_stream<T>(xs: List<T>): Stream<T> {
    return is_null(xs) ? null : pair(head(xs), () => list_to_stream(tail(xs)));
}

/// A list of all the elements of a finite stream.
function stream_to_list<T>(s: Stream<T>): List<T> {
    return is_null(s) ? null : pair(head(s), stream_to_list(stream_tail(s)));
}

// It forces no more than the `count` elements that it returns.
/// A list of the first `count` elements of a stream.
function eval_stream<T>(s: Stream<T>, count: number): List<T> {
    if (count === 0) {
        return null;
    }
    return count === 1 ? pair(head(s), null) : pair(head(s), eval_stream(stream_tail(s), count - 1));
}

/// The endless stream `first`, `first + 1` and so on.
function integers_from(first: number): Stream<number> {
    return pair(first, () => integers_from(first + 1));
}

/// The stream `first`, `first + 1` and so on, as far as `last`.
function enum_stream(first: number, last: number): Stream<number> {
    return first > last ? null : pair(first, () => enum_stream(first + 1, last));
}

/// The stream of `f(0)` to `f(count - 1)`.
function build_stream<T>(f: (index: number) => T, count: number): Stream<T> {
    return $build_up_from(0, f, count);
}

function $build_up_from<T>(index: number, f: (index: number) => T, count: number): Stream<T> {
    return index >= count ? null : pair(f(index), () => $build_up_from(index + 1, f, count));
}

/// The number of elements of a finite stream.
function stream_length(s: Stream<any>): number {
    return $stream_length_plus(s, 0);
}

function $stream_length_plus(s: Stream<any>, count: number): number {
    return is_null(s) ? count : $stream_length_plus(stream_tail(s), count + 1);
}

/// The element of a stream at `index`, which counts from 0.
function stream_ref<T>(s: Stream<T>, index: number): T {
    return index === 0 ? head(s) : stream_ref(stream_tail(s), index - 1);
}

/// The rest of `s` from its first element that is `=== x`, or `null` if none is.
function stream_member<T>(x: any, s: Stream<T>): Stream<T> {
    return is_null(s) || head(s) === x ? s : stream_member(x, stream_tail(s));
}

/// The stream of the results of `f` on each element of `s`.
function stream_map<T, U>(f: (x: T) => U, s: Stream<T>): Stream<U> {
    return is_null(s) ? null : pair(f(head(s)), () => stream_map(f, stream_tail(s)));
}

/// Calls `f` on each element of `s` in turn.
function stream_for_each<T>(f: (x: T) => any, s: Stream<T>): true {
    if (is_null(s)) {
        return true;
    }
    f(head(s));
    return stream_for_each(f, stream_tail(s));
}

/// The stream of the elements of `s` for which `keep` is true.
function stream_filter<T, U>(keep: (x: T) => implies x is U, s: Stream<T>): Stream<T & U> {
    if (is_null(s)) {
        return null;
    }
    return keep(head(s))
        ? pair(head(s), () => stream_filter(keep, stream_tail(s)))
        : stream_filter(keep, stream_tail(s));
}

/// The elements of `front` followed by those of `back`.
function stream_append<T, U>(front: Stream<T>, back: Stream<U>): Stream<T | U> {
    return is_null(front) ? back : pair(head(front), () => stream_append(stream_tail(front), back));
}

/// A stream of the elements of a finite one, in the opposite order.
function stream_reverse<T>(s: Stream<T>): Stream<T> {
    return $stream_reverse_onto(s, null);
}

function $stream_reverse_onto<T>(s: Stream<T>, done: Stream<T>): Stream<T> {
    return is_null(s) ? done : $stream_reverse_onto(stream_tail(s), pair(head(s), () => done));
}

/// The stream without its first element that is `=== x`.
function stream_remove<T>(x: any, s: Stream<T>): Stream<T> {
    if (is_null(s)) {
        return null;
    }
    const first: T = head(s);
    return first === x ? stream_tail(s) : pair(first, () => stream_remove(x, stream_tail(s)));
}

/// The stream without any element that is `=== x`.
function stream_remove_all<T>(x: any, s: Stream<T>): Stream<T> {
    if (is_null(s)) {
        return null;
    }
    const first: T = head(s);
    return first === x
        ? stream_remove_all(x, stream_tail(s))
        : pair(first, () => stream_remove_all(x, stream_tail(s)));
}
