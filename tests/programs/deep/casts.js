// Data that keep their type for life need no cast. One write, or one call, that may break it keeps the cast.
const sum = (xs: List<number>): number => is_null(xs) ? 0 : head(xs) + sum(tail(xs));
const twice = (f: (x: number) => number): number => f(f(1));
const box: Pair<number, null> = list(1);
const poke = p => set_head(p, get_time() < 0 ? "never" : 2);
poke(box);
sum(list(1, 2)) + twice(x => x + 1);

// $ casts --annotations deep --format short
// > casts.js:4:33: kept initialiser cast (Pair<number, null>): a write may break its type by storing a string
// > What keeps the deep casts:
// >   casts.js:5:31: keeps 1 cast: a write may break its type by storing a string
// > Casts: 25 inserted, 1 kept

// $ check --strict --annotations deep --format short
// ! Line 4: a write may break its type by storing a string (check that value where it comes from, with an annotation or `as`)
// exit 3

// $ run --annotations deep,erase
// ! error: only `castoff measure` takes more than one value of `--annotations`
// exit 2
