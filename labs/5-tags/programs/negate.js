// The example of the handout.
// goal: 1
const x = is_null(prompt("?")) ? 5 : "five";
-x;
