// What a program is given so that its values can be held against its printed types. Each line that
// starts with `witness ` is a sighting, in JSON, as `witness.rs` reads it.
const witness_calls = [];
function witness_sketch(x, depth) {
    if (is_array(x) && depth > 0 && array_length(x) <= 12) {
        // A list may go on further than other data may nest.
        let parts = "";
        for (let i = 0; i < array_length(x); i = i + 1) {
            const cost = i === 1 && array_length(x) === 2 ? 1 : 3;
            parts = parts + (i === 0 ? "" : ",") + witness_sketch(x[i], depth - cost);
        }
        return '{"Array":[' + parts + "]}";
    }
    return is_array(x) ? '"SomeArray"'
        : is_number(x) ? '{"Number":"' + stringify(x) + '"}'
        : is_string(x) ? '{"String":' + stringify(x) + "}"
        : is_boolean(x) ? '{"Boolean":' + stringify(x) + "}"
        : is_function(x) ? '"Function"'
        : is_null(x) ? '"Null"'
        : is_undefined(x) ? '"Undefined"'
        : '{"Record":{' + (depth > 0 ? witness_fields(x, depth - 3) : "") + "}}";
}
function witness_see(name, given, x) {
    if (given !== "") {
        raw_display("witness [" + stringify(name) + "," + given + "," + witness_sketch(x, 10) + "]");
    }
    return x;
}
// The arguments of a call, or "" once enough calls of the function have been seen.
function witness_enter(name, values) {
    witness_calls[name] = is_undefined(witness_calls[name]) ? 1 : witness_calls[name] + 1;
    return witness_calls[name] > 20 ? "" : witness_sketch(values, 13);
}
