type Tree<T> = Pair<T, List<any>>; type Op = (a: number, b: number) => number; type Mode = "sum" | "product";
const pick = (m: Mode): Op => m === "sum" ? (a: number, b: number): number => a + b : (a: number, b: number): number => a * b;
const xs: List<number> = list(1, 2, 3, 4); const t: Tree<string> = pair("root", null);
display(typeof head(t)); display(typeof pick); display(typeof null); accumulate(pick("product"), 1, xs) as number;

// $ run --chapter 2
// > "string"
// > "function"
// > "object"
// > 24
