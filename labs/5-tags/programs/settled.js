// A cast that every possible value passes needs no code.
// goal: 0
const n = 6 * 7;
n > 40 ? -n : n;
