// The places where type syntax looks like something else.
type Step = (n: number) => number;
type Small =
    | 1
    | 2;
const type: Small = 2;
const as: boolean = true;
const chosen = as ? (type) : (0);
const step: Step = as ? (n: number): number => n + 1 : (n: number) => n;
const xs: List<List<number>>= list(list(-1));
const minus: -1 = head(head(xs));
display(type as number < 3);
display(type as number + 1);
display(typeof step);
display(step);
step(chosen);

// $ run --format short
// > true
// > 3
// > "function"
// > n => n + 1
// > 3
