:type map
:type xs => map(head, xs)

// $ repl --analysis full
// > (f: (x: A) => B, xs: List<A>) => List<B>
// > (xs: List<Pair<A, unknown>>) => List<A>
