// The miscellaneous functions of Source §1.

/// Whether `x` is a number, which `NaN` and `Infinity` are.
function is_number(x: any): boolean { return is_number(x); }
/// Whether `x` is a string.
function is_string(x: any): boolean { return is_string(x); }
/// Whether `x` is `true` or `false`.
function is_boolean(x: any): boolean { return is_boolean(x); }
/// Whether `x` is a function.
function is_function(x: any): boolean { return is_function(x); }
/// Whether `x` is `undefined`.
function is_undefined(x: any): boolean { return is_undefined(x); }
/// Asks `question`, and returns a line of input, or `null` if there is no more.
function prompt(question: string): string | null { return prompt(question); }
/// The milliseconds since the start of 1970.
function get_time(): number { return get_time(); }
/// The integer at the start of `text`, in a `radix` from 2 to 36, or `NaN` if there is none.
function parse_int(text: string, radix: number): number { return parse_int(text, radix); }
/// The character of `text` at `index`, which counts from 0, or `undefined` past the end.
function char_at(text: string, index: number): string | undefined { return char_at(text, index); }
/// The number of parameters of `f`, not counting a rest parameter.
function arity(f: any): number { return arity(f); }

/// Prints `x`, after `label` if there is one, and returns `x`.
function display(x: any, ...label: any[]): any {
    return display(x, $optional("display", label, 1)[0]);
}

/// Prints `x` as `display` does, but a string without its quotes.
function raw_display(x: any, ...label: any[]): any {
    return raw_display(x, $optional("raw_display", label, 1)[0]);
}

/// Stops the program with `x` as its message, after `label` if there is one.
function error(x: any, ...label: any[]): any {
    return array_length($optional("error", label, 1)) === 0 ? error(x) : error(x, label[0]);
}

/// The text that `display` would print for `x`.
function stringify(x: any, ...layout: any[]): string {
    return stringify(x, $optional("stringify", layout, 2)[0], layout[1]);
}

// The arguments after the first of the function `name`, which takes at most `most` of them.
function $optional(name: string, others: any[], most: number): any[] {
    const count: number = array_length(others);
    return count <= most
        ? others
        : error(count + 1, "`" + name + "` takes at most " + stringify(most + 1) + " arguments, but got");
}

// What stands for text with an error, when an editor asks for the types of the rest. It is never run.
function $anything(): any {
    const choice: number = get_time();
    return choice < 0 ? choice
        : choice < 1 ? prompt("")
        : choice < 2 ? get_time() < 0
        : choice < 3 ? {}
        : choice < 4 ? (...xs) => $anything()
        : choice < 5 ? pair($anything(), $anything())
        : choice < 6 ? [$anything()]
        : undefined;
}
