// `box` has passed its type, so the guard of `use` leaves the function in it as it is.
type Step = (x: number) => number;
type Box = Pair<Step, null>;
const dynamic = x => x;
const step: Step = (x: any): number => 1;
const box: Box = list(step);
const use: (b: Box) => number =
    dynamic(b =>
        head(b)("a"));
use(box);

// $ run --annotations deep --variant extended --format short
// ! Line 9: argument 1 of a call must keep to `Step`, but got the string "a"
// exit 1
