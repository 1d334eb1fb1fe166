type Short = [number, number];
type Long = [string, string, string];
const a = (t: Short | Long): string => array_length(t) > 2 ? t[2] : "none";
const b = (t: Short | Long): string => array_length(t) >= 3 ? t[2] : "none";
const c = (t: Short | Long): number => array_length(t) < 3 ? t[0] : 0;
const d = (t: Short | Long): number => 2 >= array_length(t) ? t[0] : 0;
const e = (t: Short | Long): string => 2 < array_length(t) ? t[0] : "none";
// Both have at least two elements.
const wrong = (t: Short | Long): string => array_length(t) >= 2 ? t[0] as any : "none";
const also_wrong = (t: Short | Long) => array_length(t) <= 3 ? -t[0] : 0;

// $ check --strict --format short --variant extended --analysis occurrence
// ! Line 9: the value has type `number | string`, and may not be `string` (keep what is read in a constant, and test that)
// ! Line 10: the value has type `number | string`, and may not be `number` (keep what is read in a constant, and test that)
// exit 3
