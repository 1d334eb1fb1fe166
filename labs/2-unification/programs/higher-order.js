// Function types unify part by part.
// goal: 0
function sum(term, a, next, b) {
    return a > b ? 0 : term(a) + sum(term, next(a), next, b);
}
const compose = (f, g) => x => f(g(x));
sum(compose(x => x * x, x => x + 1), 1, x => x + 2, 9);
