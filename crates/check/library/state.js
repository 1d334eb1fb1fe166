// The pair mutators and arrays of Source §3.

/// Makes `x` the head of the pair `p`.
function set_head(p: Pair<any, any>, x: any): undefined { return set_head(p, x); }
/// Makes `x` the tail of the pair `p`.
function set_tail(p: Pair<any, any>, x: any): undefined { return set_tail(p, x); }
/// Whether `x` is an array, which every pair is.
function is_array(x: any): boolean { return is_array(x); }
/// One more than the highest index of the array that has been given a value.
function array_length(xs: any[]): number { return array_length(xs); }
