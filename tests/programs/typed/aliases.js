const early: Later = "declared below";
type Later = string;
type Either<A, B> = A | B;
type Tree<T> = null | Pair<T, Pair<Tree<T>, Tree<T>>>;
type Loop = number | Loop;
type Later = number;
type List = number;
type Odd<number> = string;
const leaf: Tree<number> = pair(1, pair(null, null));
const twig: Tree<number> = pair(1, pair(pair("deep", pair(null, null)), null));
const flag: Either<number, string> = true;
const few: Either<number> = 1;
const many: Later<number> = "a";
{ type Inner = number; }

// $ check --analysis none --format short
// ! Line 5: the type `Loop` is defined as itself (it may mention itself only inside a pair, list, array, record or function type)
// ! Line 6: the type `Later` is declared twice (choose another name)
// ! Line 7: the type `List` is predeclared (choose another name)
// ! Line 8: the type `number` is predeclared (choose another name)
// ! Line 10: the value of `twig` must have type `Tree<number>`, but has type `Pair<1, Pair<Pair<"deep", Pair<null, null>>, null>>`
// ! Line 11: the value of `flag` must have type `Either<number, string>`, but has type `true`
// ! Line 12: `Either` takes 2 type arguments, but has 1
// ! Line 13: `Later` takes 0 type arguments, but has 1
// ! Line 14: a type alias can only stand at the top level (move it there)
// exit 3
