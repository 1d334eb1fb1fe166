const literal = text => head(tail(parse(text)));
display(literal("'a\\\r\nb';") === "ab");
display(literal("'a\\\rb';") === "ab");
display(literal("`a\r\nb\rc\\r`;") === "a\nb\nc\r");
display(literal("'\ud800 \\\udc00 \\\\\ud800'; // \udfff") === "\ud800 \udc00 \\\ud800");
display(equal(tokenize("'\ud800😀' + '\udc00'"), list("'\ud800😀'", "+", "'\udc00'")));
display(parse("\\u0061b\\u{63};"));
// These two have ID_Start, and lack XID_Start.
display(parse("\u309b + \u037a;"));
const \u0078 = 1;
display(x => \u0078);
display(x);
parse("1;\u0085");

// $ run --format short
// > true
// > true
// > true
// > true
// > true
// > ["name", ["abc", null]]
// > [ "binary_operator_combination",
// > ["+", [["name", ["゛", null]], [["name", ["ͺ", null]], null]]]]
// > x => x
// > 1
// ! Line 13: unexpected control character (U+0085), on line 1 of the text
// exit 1
