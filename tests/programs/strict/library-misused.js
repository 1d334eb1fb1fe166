const a = (s: Stream<string>) => stream_map((x: number): number => x, s as any);
const b = (xs: List<Pair<number, string>>): List<number> => map(tail, xs);
const c = (xs: List<number | List<number>>) => accumulate(append, null, xs);
const d = (s: Stream<number | string>): number => stream_ref(s, 0);
const e = (p: Pair<number, unknown>) => stream_tail(p);
const f = (xs: List<number | null>) => map(reverse, xs);

// $ check --strict --format short --variant extended --analysis occurrence
// ! Line 1: this argument must be `(x: string) => unknown`, but has type `(x: number) => number`
// ! Line 2: the value has type `List<string>`, and may not be `List<number>` (test the value before this use)
// ! Line 3: this argument must be `(x: number | List<number>, y: unknown) => unknown`, but has type `((x: List<unknown>, y: List<unknown>) => List<unknown>) & ((x: null, y: unknown) => unknown) & ((x: X, y: List<unknown>) => X) where X = Pair<unknown, List<unknown>>`
// ! Line 4: the value has type `number | string`, and may not be `number` (test the value before this use)
// ! Line 5: this argument must be `Stream<unknown>`, but has type `Pair<number, unknown>`
// ! Line 6: this argument must be `(x: number | null) => unknown`, but has type `(x: List<unknown>) => List<unknown>`
// exit 3
