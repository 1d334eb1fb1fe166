const positive = x => is_number(x) && x > 0;
const harmless = x => !is_string(x) || x < "m";
const unguarded = x => is_number(x) || x > 0;

// $ types --analysis hm
// > positive: T1 -> bool
// > harmless: T1 -> bool
// > unguarded: number -> bool
