// A list is `null` or a pair.
// goal: 1
const empty = (xs: List<any>) => is_null(xs);
empty(list(1));
