// `!`, `||` and `&&` combine what their operands show.
function label(id: string | number): string {
    return !is_number(id) ? id : stringify(id);
}
function try_label(id: unknown): string {
    return is_number(id) || is_string(id) ? label(id) : "none";
}
function only_text(id: string | number | null): string {
    return !is_null(id) && typeof id !== "number" ? id : "";
}

// $ check --strict --analysis logical --variant extended --format short

// $ check --strict --analysis occurrence --variant extended --format short
