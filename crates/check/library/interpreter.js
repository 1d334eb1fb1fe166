// What Source §4 adds for writing interpreters.

/// The syntax tree of the text `program`, as tagged lists.
function parse(program: string): Program | Statement { return parse(program); }
/// The tokens of the text `program`, as a list of strings.
function tokenize(program: string): List<string> { return tokenize(program); }

function $most_arguments(f: any): number { return $most_arguments(f); }

// As in JavaScript, spare arguments are dropped and missing ones are `undefined`.
/// Calls `f` with the elements of the list `xs` as its arguments.
function apply_in_underlying_javascript(f: any, xs: List<any>): any {
    const values: any[] = [];
    if (is_function(f)) {
        const most: number = $most_arguments(f);
        for (let rest: List<any> = xs; !is_null(rest); rest = tail(rest)) {
            if (array_length(values) < most) {
                values[array_length(values)] = head(rest);
            }
        }
        while (array_length(values) < arity(f)) {
            values[array_length(values)] = undefined;
        }
    }
    return f(...values);
}
