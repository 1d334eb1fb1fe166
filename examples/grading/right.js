function sum_of_squares(xs) {
    return accumulate((x, sum) => square(x) + sum, 0, xs);
}

// $ grade --tests request.json
// > File      Score  First failure
// > right.js    3/3
