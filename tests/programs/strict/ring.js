// `set_tail` makes values of this type, so it is not `never`.
type Ring = Pair<number, Ring>;
const second = (r: Ring): number => head(tail(r));
const wrong = (r: Ring) => { const first = head(r); return is_number(first) ? !first : 0; };
const as_list = (r: Ring): List<number> => r;

// $ types --analysis occurrence
// > second: (r: Ring) => number
// > wrong: (r: Ring) => never
// > as_list: (r: Ring) => Pair<number, List<number>>

// $ check --strict --format short --variant extended --analysis occurrence
// ! Warning on line 4: this branch cannot be reached
// ! Line 4: `first` has type `number`, and is never `boolean`
// exit 3
