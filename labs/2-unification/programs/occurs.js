// No finite type is a function of itself.
// goal: 1
const self = f => f(f);
