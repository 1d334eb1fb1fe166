function sum_of_squares(xs) {
    return square(head(xs)) + (is_null(tail(xs)) ? 0 : sum_of_squares(tail(xs)));
}

// $ grade --tests request.json
// > File             Score  First failure
// > no-base-case.js    2/3  test 2: line 2: `head` needs a pair, but got null (`is_null(xs)` tells whether a list has ended)
