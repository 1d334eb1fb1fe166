// The library's types are its annotations, whether a function is called or passed on.
const evens: Stream<number> = stream_map((x: number): number => x * 2, integers_from(1));
const third: number = stream_ref(evens, 3) + stream_length(enum_stream(1, 3));
const some: List<number | string> = eval_stream(stream_append(stream("a", "b"), evens), 4);
const numbers: Stream<number> = stream_filter(is_number, list_to_stream(some));
const firsts = (xs: List<Pair<number, string>>): List<number> => map(head, xs);
const flat = (xs: List<List<number>>): List<number> => accumulate(append, null, xs);
const turned = (xs: List<List<string>>): List<List<string>> => map(reverse, xs);
const sizes = (xs: List<List<string>>): List<number> => map(length, xs);
const lists = (xs: List<number | List<string>>): List<List<string>> => filter(is_list, xs);
const spread = (xs: number[]): List<number> => list(1, ...xs);
const turn: (xs: List<number>) => List<number> = reverse;
const words = stream_map(stringify, evens);

// $ types --variant extended --analysis occurrence
// > evens: Stream<number>
// > third: number
// > some: List<number | string>
// > numbers: Stream<number>
// > firsts: (xs: List<Pair<number, string>>) => List<number>
// > flat: (xs: List<List<number>>) => List<number>
// > turned: (xs: List<List<string>>) => List<List<string>>
// > sizes: (xs: List<List<string>>) => List<number>
// > lists: (xs: List<number | List<string>>) => List<List<string>>
// > spread: (xs: number[]) => List<number>
// > turn: ((xs: null) => null) & ((xs: List<unknown>) => List<unknown>) & ((xs: List<number>) => List<number>)
// > words: Stream<string>

// $ check --strict --format short --variant extended --analysis logical

// $ check --strict --format short --variant extended --analysis occurrence
