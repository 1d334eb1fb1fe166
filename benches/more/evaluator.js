// A large program: an evaluator for a part of Source, with its own scanner and parser, that runs
// a program which sorts, searches for queens and counts change.
const SIZE = 8; // small: 4

// Scanning

function is_digit(c) {
    return c >= "0" && c <= "9";
}
function is_letter(c) {
    return c >= "a" && c <= "z" || c === "_";
}
function digit_value(c) {
    let value = 0;
    while (char_at("0123456789", value) !== c) {
        value = value + 1;
    }
    return value;
}
function is_operator_part(c) {
    return c === "=" || c === "<" || c === ">" || c === "&" || c === "|" || c === "!";
}
function scan(text) {
    let at = 0;
    function take_while(test) {
        let word = "";
        while (!is_undefined(char_at(text, at)) && test(char_at(text, at))) {
            word = word + char_at(text, at);
            at = at + 1;
        }
        return word;
    }
    function number() {
        let value = 0;
        while (is_digit(char_at(text, at))) {
            value = 10 * value + digit_value(char_at(text, at));
            at = at + 1;
        }
        return value;
    }
    let tokens = null;
    while (!is_undefined(char_at(text, at))) {
        const c = char_at(text, at);
        if (c === " " || c === "\n") {
            at = at + 1;
        } else if (is_digit(c)) {
            tokens = pair(number(), tokens);
        } else if (is_letter(c)) {
            tokens = pair(take_while(is_letter), tokens);
        } else if (is_operator_part(c)) {
            tokens = pair(take_while(is_operator_part), tokens);
        } else {
            tokens = pair(c, tokens);
            at = at + 1;
        }
    }
    return reverse(pair("the end", tokens));
}

// Parsing

const levels = list(list("||"), list("&&"), list("===", "!=="), list("<", ">", "<=", ">="),
                    list("+", "-"), list("*", "/", "%"));
function is_among(x, xs) {
    return !is_null(xs) && (head(xs) === x || is_among(x, tail(xs)));
}
function parse_program(text) {
    let tokens = scan(text);
    function advance() {
        const token = head(tokens);
        tokens = tail(tokens);
        return token;
    }
    function accept(token) {
        return head(tokens) === token && advance() === token;
    }
    function expect(token) {
        return accept(token) || error(head(tokens));
    }
    function separated(item) {
        let items = null;
        while (!accept(")")) {
            items = pair(item(), items);
            accept(",");
        }
        return reverse(items);
    }
    function primary() {
        const token = advance();
        if (is_number(token)) {
            return list("literal", token);
        } else if (token === "(") {
            const inner = expression();
            expect(")");
            return inner;
        } else if (accept("=>")) {
            return list("lambda", list(token), list("return", expression()));
        } else {
            return list("name", token);
        }
    }
    function calls() {
        let callee = primary();
        while (accept("(")) {
            callee = list("application", callee, separated(expression));
        }
        return callee;
    }
    function combine(operator, a, b) {
        return operator === "&&" ? list("conditional", a, b, list("literal", false))
             : operator === "||" ? list("conditional", a, list("literal", true), b)
             : list("application", list("name", operator), list(a, b));
    }
    function binary(remaining) {
        if (is_null(remaining)) {
            return calls();
        } else {
            let result = binary(tail(remaining));
            while (is_among(head(tokens), head(remaining))) {
                const operator = advance();
                result = combine(operator, result, binary(tail(remaining)));
            }
            return result;
        }
    }
    function expression() {
        const first = binary(levels);
        if (accept("?")) {
            const consequent = expression();
            expect(":");
            return list("conditional", first, consequent, expression());
        } else {
            return accept("=") ? list("assignment", head(tail(first)), expression()) : first;
        }
    }
    function terminated(component) {
        expect(";");
        return component;
    }
    function statements(closer) {
        let items = null;
        while (!accept(closer)) {
            items = pair(statement(), items);
        }
        const body = reverse(items);
        const names = map(first_part, filter(item => has_tag(item, "declaration"), body));
        return is_null(names) ? list("sequence", body) : list("block", names, list("sequence", body));
    }
    function block() {
        expect("{");
        return statements("}");
    }
    function statement() {
        if (accept("function")) {
            const name = advance();
            expect("(");
            const parameters = separated(advance);
            return list("declaration", name, list("lambda", parameters, block()));
        } else if (accept("const") || accept("let")) {
            const name = advance();
            expect("=");
            return terminated(list("declaration", name, expression()));
        } else if (accept("return")) {
            return terminated(list("return", expression()));
        } else if (accept("while")) {
            const test = primary();
            return list("while", test, block());
        } else if (accept("if")) {
            const test = primary();
            const consequent = block();
            expect("else");
            return list("conditional", test, consequent, block());
        } else {
            return terminated(expression());
        }
    }
    return statements("the end");
}

// Components

function has_tag(component, tag) {
    return is_pair(component) && head(component) === tag;
}
function first_part(component) {
    return head(tail(component));
}
function second_part(component) {
    return head(tail(tail(component)));
}
function third_part(component) {
    return head(tail(tail(tail(component))));
}

// Environments

function extend(names, values, environment) {
    return length(names) === length(values) ? pair(pair(names, values), environment) : error(names);
}
function cell_of(name, environment) {
    function search(names, values) {
        return is_null(names) ? cell_of(name, tail(environment))
             : name === head(names) ? values
             : search(tail(names), tail(values));
    }
    return is_null(environment) ? error(name) : search(head(head(environment)), tail(head(environment)));
}

// Evaluation

function evaluate(component, environment) {
    return has_tag(component, "literal") ? first_part(component)
         : has_tag(component, "name") ? head(cell_of(first_part(component), environment))
         : has_tag(component, "application")
           ? apply(evaluate(first_part(component), environment),
                   map(argument => evaluate(argument, environment), second_part(component)))
         : has_tag(component, "conditional")
           ? evaluate(evaluate(first_part(component), environment)
                      ? second_part(component) : third_part(component), environment)
         : has_tag(component, "lambda")
           ? list("compound", first_part(component), second_part(component), environment)
         : has_tag(component, "sequence") ? evaluate_sequence(first_part(component), environment)
         : has_tag(component, "block")
           ? evaluate(second_part(component),
                      extend(first_part(component), map(name => undefined, first_part(component)), environment))
         : has_tag(component, "return") ? list("returned", evaluate(first_part(component), environment))
         : has_tag(component, "assignment") || has_tag(component, "declaration")
           ? assign(first_part(component), evaluate(second_part(component), environment), environment)
         : has_tag(component, "while") ? evaluate_loop(component, environment)
         : error(component);
}
function assign(name, value, environment) {
    set_head(cell_of(name, environment), value);
    return value;
}
function evaluate_sequence(components, environment) {
    if (is_null(components)) {
        return undefined;
    } else {
        const value = evaluate(head(components), environment);
        return has_tag(value, "returned") || is_null(tail(components))
               ? value : evaluate_sequence(tail(components), environment);
    }
}
function evaluate_loop(component, environment) {
    while (evaluate(first_part(component), environment)) {
        const value = evaluate(second_part(component), environment);
        if (has_tag(value, "returned")) {
            return value;
        }
    }
    return undefined;
}
function apply(callee, values) {
    if (has_tag(callee, "unary")) {
        return first_part(callee)(head(values));
    } else if (has_tag(callee, "binary")) {
        return first_part(callee)(head(values), head(tail(values)));
    } else if (has_tag(callee, "compound")) {
        const value = evaluate(second_part(callee), extend(first_part(callee), values, third_part(callee)));
        return has_tag(value, "returned") ? first_part(value) : undefined;
    } else {
        return error(callee);
    }
}
function unary(name, f) {
    return pair(name, list("unary", f));
}
function binary(name, f) {
    return pair(name, list("binary", f));
}
const predefined = list(
    binary("+", (a, b) => a + b), binary("-", (a, b) => a - b), binary("*", (a, b) => a * b),
    binary("/", (a, b) => a / b), binary("%", (a, b) => a % b), binary("===", (a, b) => a === b),
    binary("!==", (a, b) => a !== b), binary("<", (a, b) => a < b), binary(">", (a, b) => a > b),
    binary("<=", (a, b) => a <= b), binary(">=", (a, b) => a >= b), binary("pair", pair),
    unary("head", head), unary("tail", tail), unary("is_null", is_null), unary("abs", math_abs),
    pair("null", null), pair("size", SIZE));

const program = `
function keep(test, xs) {
    return is_null(xs) ? null : test(head(xs)) ? pair(head(xs), keep(test, tail(xs))) : keep(test, tail(xs));
}
function join(xs, ys) {
    return is_null(xs) ? ys : pair(head(xs), join(tail(xs), ys));
}
function sort(xs) {
    if (is_null(xs)) {
        return null;
    } else {
        const pivot = head(xs);
        return join(sort(keep(x => x < pivot, tail(xs))), pair(pivot, sort(keep(x => x >= pivot, tail(xs)))));
    }
}
function is_safe(row, placed, distance) {
    return is_null(placed) || head(placed) !== row && abs(head(placed) - row) !== distance
                              && is_safe(row, tail(placed), distance + 1);
}
function queens(placed, column) {
    let count = column === size ? 1 : 0;
    let row = 0;
    while (row < size && column < size) {
        count = count + (is_safe(row, placed, 1) ? queens(pair(row, placed), column + 1) : 0);
        row = row + 1;
    }
    return count;
}
function change(amount, coins) {
    return amount === 0 ? 1 : amount < 0 || is_null(coins) ? 0
         : change(amount, tail(coins)) + change(amount - head(coins), coins);
}
let items = null;
let i = 0;
while (i < 200 * size) {
    items = pair(i * 7919 % 10007 + 1, items);
    i = i + 1;
}
const coins = pair(50, pair(25, pair(10, pair(5, pair(1, null)))));
head(tail(sort(items))) + queens(null, 0) + change(25 * size, coins);
`;
display(evaluate(parse_program(program), extend(map(head, predefined), map(tail, predefined), null)));
