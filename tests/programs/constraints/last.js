// Figure 4 of the paper, with a list that is longer than the flow analysis follows.
const Y = f => (x => f(v => x(x)(v)))(x => f(v => x(x)(v)));
const last = Y(self => xs => is_null(tail(xs)) ? head(xs) : self(tail(xs)));
last(list(true, "a", true, "b", true, "c", true, "d", true, "e", true, "f", true, "g", true, "h",
          true, "i", true, "j", 21)) * 2;

// $ check --strict --analysis constraints

// $ check --strict --analysis soft

// $ run
// > 42
