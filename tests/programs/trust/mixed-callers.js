// Untyped code needs the cast on `xs`. The typed calls skip it, so it is made once.
const sum = (xs: List<number>, total: number): number => is_null(xs) ? total : sum(tail(xs), total + head(xs));
const dynamic = x => x;
const typed: List<number> = enum_list(1, 50);
display(sum(typed, 0) + sum(dynamic(list(1, 2, 3)), 0));

// $ run --annotations deep --format short
// > 1281
// > 1281

// $ casts --run --annotations deep --analysis logical --format short
// > mixed-callers.js:2:14: kept parameter cast (List<number>), ran once: no annotation shows that each value which gets here has the whole type
// > What keeps the deep casts, by the work that they did:
// >   mixed-callers.js:5:25: keeps 1 cast: no annotation shows that each value which gets here has the whole type
// >     in all: 1 execution, 3 objects visited
// > Casts: 16 inserted, 1 kept, 1 executed
// > In the library: 6 inserted, 3 kept, 152 executed
// ! 1281
// ! 1281
