function sum_of_squares(xs) {
    return square(accumulate((x, sum) => x + sum, 0, xs));
}

// $ grade --tests request.json
// > File      Score  First failure
// > wrong.js    1/3  test 1: expected 14, but got 36
