const one = <T>(x: T): List<T>=> list(x);
const nested = (x: number): List<List<number>>=>{ return list(one(x)); };
const chosen = true ? (x: number): List<number>=> one(x) : one;
head(head(nested(1))) + head(chosen(2));

// $ run --variant extended
// > 3
