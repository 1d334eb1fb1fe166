const \u0069f = 1;
const a\u0020b = 2;
const \u0031 = 3;
const c\u12 = 4;
const \ud835\udc00 = 5;

// $ check --format short
// ! Line 1: a keyword cannot be spelt with an escape
// ! Line 2: this escape stands for a character that cannot be there in a name
// ! Line 3: this escape stands for a character that cannot be there in a name
// ! Line 4: `\u` needs four hexadecimal digits, or a code point in braces
// ! Line 5: half of a surrogate pair cannot stand in a name
// exit 3
