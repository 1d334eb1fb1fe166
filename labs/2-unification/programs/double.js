// The example of the handout.
// goal: 0
const double = x => x + x;
double(21);
