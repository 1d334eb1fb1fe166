// A function that fits two members gets no guard, so nothing is known of its results.
const dynamic = x => x;
const f: (() => List<number>) | (() => Pair<number, null>) = dynamic(() => list("a"));
const xs: List<number> = f();

// $ run --annotations deep --variant extended --format short
// ! Line 4: this initialiser must have type `List<number>`, but `head(value)` is the string "a"
// exit 1
