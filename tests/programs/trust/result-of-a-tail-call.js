// Each result is cast on the way back, and the first of those casts is the one that is named.
const make = (n: number): List<number> => n === 0 ? list(n) : again(n - 1);
const again = (n: number): Pair<number, List<number>> | null => make(n);
const spoil = p => set_head(p, "a");
spoil(again(100000));

// $ run --annotations deep --variant extended --format short
// ! Line 4: this write must keep to `List<number>`, but it stores the string "a"
// exit 1
