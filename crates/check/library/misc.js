// The miscellaneous functions of Source §1.

function is_number(x: any): boolean { return is_number(x); }
function is_string(x: any): boolean { return is_string(x); }
function is_boolean(x: any): boolean { return is_boolean(x); }
function is_function(x: any): boolean { return is_function(x); }
function is_undefined(x: any): boolean { return is_undefined(x); }
function prompt(question: string): string | null { return prompt(question); }
function get_time(): number { return get_time(); }
function parse_int(text: string, radix: number): number { return parse_int(text, radix); }
function char_at(text: string, index: number): string | undefined { return char_at(text, index); }
function arity(f: any): number { return arity(f); }

function display(x: any, ...label: any[]): any {
    return display(x, $optional("display", label, 1)[0]);
}

function raw_display(x: any, ...label: any[]): any {
    return raw_display(x, $optional("raw_display", label, 1)[0]);
}

function error(x: any, ...label: any[]): any {
    return array_length($optional("error", label, 1)) === 0 ? error(x) : error(x, label[0]);
}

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
