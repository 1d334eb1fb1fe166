const ns: List<number> = list(1, 2);
const ss: List<string> = map((n: number): string => stringify(n), ns);
const bs: List<boolean> = reverse(ns);
map((s: string) => s, ns);
const first: string = head(ns);
const spelt_out: Pair<number, Pair<number, null>> = ns;
const improper: List<number> = pair(1, 2);
head(null);
math_sqrt("4");
math_max(1, 2, 3) + math_hypot(3, 4, 12);
stringify(1, 2);
const counting: Stream<string> = integers_from(1);
const by_hand: Stream<number> = pair(1, () => null);
function shadowing(length: (s: string) => number): number { return length("mine"); }

// $ check --analysis none --format short
// ! Line 3: the value of `bs` must have type `List<boolean>`, but has type `List<number>`
// ! Line 4: argument 1 of `map` must have type `(x1: number) => any`, but has type `(x1: string) => any`
// ! Line 5: the value of `first` must have type `string`, but has type `number`
// ! Line 7: the value of `improper` must have type `List<number>`, but has type `Pair<1, 2>`
// ! Line 8: argument 1 of `head` must have type `Pair<any, any>`, but has type `null`
// ! Line 9: argument 1 of `math_sqrt` must have type `number`, but has type `"4"`
// ! Line 11: `stringify` takes 1 argument, but is given 2
// ! Line 12: the value of `counting` must have type `Stream<string>`, but has type `Stream<number>`
// exit 3
