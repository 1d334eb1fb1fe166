// The types of parse trees ask only for the outermost layer, as `parse` leaves blocks out.
const tree: Program = parse("const f = x => x; f(1);");
head(tree);

// $ run --annotations deep
// > "sequence"
