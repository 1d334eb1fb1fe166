const notf = 1;
notf(display("evaluated"));

// $ run --format short
// > "evaluated"
// ! Line 2: a call needs a function, but got the number 1
// exit 1
