// The example of the handout.
// goal: 2
const area = side => side * side * 2;
display(area(3));
area("3");
