// An array that is put into checked data later is held to its type from then on, and not before.
type Shelf = Pair<number, Pair<number[], null>>;
const poke = (a, from) => { a[0] = from[math_floor(math_random()) + 1]; };
const shelf: Shelf = pair(1, pair([1], null));
const fresh = [2];
poke(fresh, [0]);
poke(fresh, [0, 5]);
const put = (s, a) => set_head(tail(s), a);
put(shelf, fresh);
display(shelf);
poke(fresh, [0]);

// $ run --annotations deep
// > [1, [[5], null]]
// ! error: this write must keep to `Shelf`, but it stores undefined
// !  --> doubt-reached-by-a-write.js:3:29
// !   |
// ! 3 | const poke = (a, from) => { a[0] = from[math_floor(math_random()) + 1]; };
// !   |                             ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
// !   |
// !  ::: doubt-reached-by-a-write.js:4:14
// !   |
// ! 4 | const shelf: Shelf = pair(1, pair([1], null));
// !   |              ----- the annotation
// !   |
// !   = note: called from doubt-reached-by-a-write.js:11
// exit 1
