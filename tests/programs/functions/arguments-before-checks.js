const notf = 1;
notf(display("evaluated"));

// $ run --format short
// > "evaluated"
// exit 1
