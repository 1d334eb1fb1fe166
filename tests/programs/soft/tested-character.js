// A test of `char_at` shows what the same call gives next, until its string or its index changes.
function spell(s) {
    let text = "";
    let i = 0;
    while (!is_undefined(char_at(s, i))) {
        text = text + char_at(s, i);
        i = i + 1;
        text = text + char_at(s, i);
    }
    return text;
}
spell("ab");

// $ casts --analysis soft --format short
// > tested-character.js:8:23: kept operand cast (like the left): `undefined` may reach it
// > Casts: 15 inserted, 1 kept

// $ run
// ! error: `+` needs a string on its right, as on its left, but got undefined
// !  --> tested-character.js:8:23
// !   |
// ! 8 |         text = text + char_at(s, i);
// !   |                       ^^^^^^^^^^^^^
// !   |
// !   = note: called from tested-character.js:12
// !   = help: `char_at` gives `undefined` past the end of the string
// exit 1
