// An array that is proved is still looked at where others of its type are in doubt, and its holes pass.
const total = (p: Pair<number[], null>): number => array_length(head(p));
const gapped = [];
gapped[3] = 1;
const copied = [];
const source = [7];
copied[0] = source[get_time() < 0 ? 1 : 0];
for_each(a => display(total(pair(a, null))), list(gapped, copied));

// $ run --annotations deep
// > 4
// > 1
// > true
