// Streams keep their types through the library, and a delayed tail needs no annotation.
const sieve = (s: Pair<number, () => Stream<number>> | null): Stream<number> =>
    is_null(s) ? null : pair(head(s), () => sieve(stream_filter((n: number) => n % head(s) !== 0, stream_tail(s))));
const primes: List<number> = eval_stream(sieve(integers_from(2)), 4);

// $ run --annotations deep --variant extended --format short
// > undefined

// $ casts --annotations deep --variant extended --analysis logical --format short
// > Casts: 16 inserted, 0 kept
// > In the library: 25 inserted, 9 kept
