// The pair mutators and arrays of Source §3.

function set_head(p: Pair<any, any>, x: any): undefined { return set_head(p, x); }
function set_tail(p: Pair<any, any>, x: any): undefined { return set_tail(p, x); }
function is_array(x: any): boolean { return is_array(x); }
function array_length(xs: any[]): number { return array_length(xs); }
