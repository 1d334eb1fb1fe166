// At each level the first member fails only after the whole head has passed.
type Chain = null | Pair<Chain, (null | number)[]> | Pair<Chain, (null | string)[]>;
type Shared = null | Pair<Shared[], () => number> | Pair<Shared[], () => string>;
const id = x => x;
const chain = n => n === 0 ? null : pair(chain(n - 1), [null, "s"]);
const shared = (n, a, b) => n === 0 ? a : shared(n - 1, pair([a, b], () => n), a);
const long: Chain = id(chain(100));
const wide: Shared = id(shared(100, null, null));
// The holes before a distant element are not visited.
const far: number[] | string[] = id([]);
id(far)[4000000000] = "s";
array_length(id(far));

// $ run --annotations deep
// > 4000000001
