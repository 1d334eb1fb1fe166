// Symbolic differentiation over tagged lists. An expression is a number, a name or a list, and the
// tests that tell them apart are all that the compiled code checks. Try `castoff casts`.
function sum(a, b) {
    return a === 0 ? b : b === 0 ? a : list("+", a, b);
}

function product(a, b) {
    return a === 0 || b === 0 ? 0 : a === 1 ? b : b === 1 ? a : list("*", a, b);
}

function derive(e, x) {
    if (is_number(e)) {
        return 0;
    } else if (is_string(e)) {
        return e === x ? 1 : 0;
    } else {
        const a = head(tail(e));
        const b = head(tail(tail(e)));
        return head(e) === "+"
            ? sum(derive(a, x), derive(b, x))
            : sum(product(a, derive(b, x)), product(derive(a, x), b));
    }
}

function show(e) {
    return is_number(e) ? stringify(e)
        : is_string(e) ? e
        : "(" + show(head(tail(e))) + " " + head(e) + " " + show(head(tail(tail(e)))) + ")";
}

show(derive(product(product("x", "y"), sum("x", 3)), "x"));

// $ run
// > "((x * y) + (y * (x + 3)))"
