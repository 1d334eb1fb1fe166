function times(n, text) { return n === 0 ? "" : text + times(n - 1, text); }
display(head(parse(times(5000, "(") + "1" + times(5000, ")") + ";")));
display(head(parse(times(5000, "1 + ") + "1;")));
display(head(parse(times(5000, "if (x) {} else ") + "{}")));
parse(times(100000, "[") + times(100000, "]") + ";");

// $ run --analysis full --stack-limit 64 --format short
// > "literal"
// > "binary_operator_combination"
// > "conditional_statement"
// ! Line 5: the program is nested more than 12000 levels deep, on line 1 of the text
// exit 1
