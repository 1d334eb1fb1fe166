display(prompt("first?"));
display(prompt("second?"));
prompt("third?");

// $ run
// < Ada
// <
// > "Ada"
// > ""
// > null
