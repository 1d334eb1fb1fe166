function area(r) { return r * r; }
function area(r) {
    if (r < 0)
        return 0;
    }
    return 3 * r * r;
}
const big = area(10;
display(big — smal);
display(bog);

// $ check --format short
// ! Line 2: `area` is declared twice in the same scope
// ! Line 3: missing `{` after this (a branch or a loop's body needs braces)
// ! Line 8: expected `,` or `)`, but found `;`
// ! Line 9: unexpected dash — (U+2014) (write `-` instead)
// ! Line 10: `bog` is not declared (did you mean `big`?)
// exit 3
