// Functions with different numbers of parameters do not unify.
// goal: 2
const call = f => f(1);
call((x, y) => x);
