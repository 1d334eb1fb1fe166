// A variable stays addable when it meets a plain one, so there is no solution.
// goal: 4
const id = x => x;
const double = y => id(y) + y;
double(true);
