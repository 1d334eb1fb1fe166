display(parse_int("  42px", 10)); display(parse_int("-ff", 16)); display(parse_int("0x1A", 16)); display(parse_int("z", 36)); display(parse_int("", 10)); parse_int("102", 2);

// $ run
// > 42
// > -255
// > 26
// > 35
// > NaN
// > 2
