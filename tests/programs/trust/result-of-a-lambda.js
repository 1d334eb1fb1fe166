// The closure's result fits, but its guard is what gives that pair its type.
const make: () => Pair<number, null> = () => list(1);
const spoil = p => set_head(p, "a");
spoil(make());

// $ run --annotations deep --variant extended --format short
// ! Line 3: this write must keep to `() => Pair<number, null>`, but it stores the string "a"
// exit 1
