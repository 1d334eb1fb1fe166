// It says nothing of the other elements.
function total(row: [unknown, unknown, unknown]): number {
    return is_number(row[2]) ? row[2] + row[0] : 0;
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 3: the value has type `unknown`, and may not be of the same type as the left operand (keep what is read in a constant, and test that)
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 3: the value has type `unknown`, and may not be of the same type as the left operand (keep what is read in a constant, and test that)
// exit 3
