// The write to `rows` fits, but it is what gives the new pair its type.
const rows: Pair<number, null>[] = [];
rows[0] = list(1);
const spoil = p => set_head(p, "a");
spoil(rows[0]);

// $ run --annotations deep --variant extended --format short
// ! Line 4: this write must keep to `Pair<number, null>[]`, but it stores the string "a"
// exit 1
