// What Source §4 adds for writing interpreters.

function parse(program: string): Program | Statement { return parse(program); }
function tokenize(program: string): List<string> { return tokenize(program); }

function apply_in_underlying_javascript(f: any, xs: List<any>): any {
    const values: any[] = [];
    for (let rest: List<any> = xs; !is_null(rest); rest = tail(rest)) {
        values[array_length(values)] = head(rest);
    }
    return f(...values);
}
