// The guard of `apply` would blame its supplier for a wrong argument to `g`. The cast on the
// parameter, though it is to the same type, makes the call answer for it.
type Step = (x: number) => number;
const dynamic = x => x;
const apply: (g: Step) => number =
    (g: Step): number =>
        g(dynamic("a"));
apply((x: any): number => 1);

// $ run --annotations deep --variant extended --format short
// ! Line 7: argument 1 of a call must keep to `(g: Step) => number`, but got the string "a"
// exit 1
