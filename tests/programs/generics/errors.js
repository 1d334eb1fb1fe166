function first<T>(xs: Pair<T, List<T>>): T { return head(xs); }
const text: string = first(list(1, 2));
first(5);
const outside: T = 1;
function twice<A, A>(x: A<number>): Aa { return x; }
function hides<number>(x) { return x; }
first<number>(list(1));
function wrong<T>(x: T): List<T> { return 1; }

// $ check --variant extended --format short
// ! Line 2: the value of `text` must have type `string`, but has type `1 | 2`
// ! Line 3: argument 1 of `first` must have type `Pair<T, List<T>>`, but has type `5`
// ! Line 4: there is no type `T`
// ! Line 5: the type `A` is declared twice (choose another name)
// ! Line 5: `A` takes 0 type arguments, but has 1
// ! Line 5: there is no type `Aa`
// ! Line 6: the type `number` is predeclared (choose another name)
// ! Line 7: a call takes no type arguments (write `first(...)`, and they are inferred)
// ! Line 8: the result must have type `List<T>`, but has type `1`
// exit 3
