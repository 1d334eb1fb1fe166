// The closure fits its type, but untyped code calls it, so it needs its guard.
type Step = (x: number) => number;
const step = (): Step => (x: any): number => 1;
const same = (f: Step): Step => f;
const call = f => f("a");
call(same(step()));

// $ run --annotations deep --variant extended --format short
// ! Line 5: argument 1 of a call must keep to `Step`, but got the string "a"
// exit 1

// $ casts --annotations deep --variant extended --analysis logical --format short
// > guard-on-a-new-closure.js:3:26: kept result cast (Step): a call may break its type, so it has to leave a guard
// > guard-on-a-new-closure.js:5:19: kept callee cast (function): `f` has type `unknown`, and may not be a function that takes these arguments
// > What keeps the deep casts:
// >   guard-on-a-new-closure.js:5:19: keeps 1 cast: a call may break its type, so it has to leave a guard
// > Casts: 8 inserted, 2 kept
