// An endless stream of primes, and a sieve in an array that agrees with it.
function sift(numbers) {
    const prime = head(numbers);
    return pair(prime, () => sift(stream_filter(n => n % prime !== 0, stream_tail(numbers))));
}

function last_prime_below(limit) {
    const crossed = [];
    let last = 2;
    for (let n = 2; n < limit; n = n + 1) {
        if (is_undefined(crossed[n])) {
            last = n;
            for (let multiple = n * n; multiple < limit; multiple = multiple + n) {
                crossed[multiple] = true;
            }
        }
    }
    return last;
}

const primes = sift(integers_from(2));
display_list(eval_stream(primes, 10));
stream_ref(primes, 24) === last_prime_below(100);

// $ run
// > list(2, 3, 5, 7, 11, 13, 17, 19, 23, 29)
// > true
