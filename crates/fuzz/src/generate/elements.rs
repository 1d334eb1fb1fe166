//! Programs that attack the proofs that an element is there.
//!
//! Each statement is an idiom that can be proved, such as a fill or a search, and now and then one
//! part of it is just wrong: an index is one too far, a fill has a gap, a hole is made through an
//! alias, a name or a row is given another array midway, or a number is `NaN`, `-0`, a fraction or
//! near 2⁵³. A read past the end is no error, so the program goes on, and an audit sees a false proof.

use super::templates::Grammar;

pub const GRAMMAR: Grammar = Grammar { program: PROGRAM, rules: RULES };

/// Every function has its own names for some of the globals, so any template fits anywhere.
const PROGRAM: &str = "\
function each(n, act) { for (let k = 0; k < n; k = k + 1) { act(k); } }
function opaque(v) { const p = pair(v, 0); return head([p, p, p, p, p][1]); }
function filled(n, v) { const r = []; for (let k = 0; k < n; k = k + 1) { r[k] = v; } return r; }
function swap(r, k, l) { const t = r[k]; r[k] = r[l]; r[l] = t; }
function inside(r, k) { return k >= 0 && k `<~<=` array_length(r); }
let n = $Z;\nlet x = $D;\nlet y = $D;\nlet a = $W;\nlet b = `$W~a`;\nlet m = $G;\nlet w = `$G~m~[a, b]`;
const box = pair($V, $V);
function f(a, x) {\nlet y = x;\n$Breturn $I;\n}
function g(b, x, y) {\nif ($E) {\nreturn $I;\n}\n$B$T\n}
const later = [x => {\n$B}, y => {\n$B}];
$B$B0;\n";

const RULES: &[(char, &[&str])] = &[
    ('D', &["0", "0", "1", "1", "2", "3"]),
    ('X', &["x", "y"]),
    ('V', &["a", "b"]),
    ('M', &["m", "m", "w"]),
    // An array of numbers.
    ('A', &["$V", "$V", "$V", "$V", "$V", "$V", "head(box)", "$M[0]", "$M[$C]"]),
    // A new one.
    (
        'W',
        &[
            "[1, 0, 2]",
            "[]",
            "[0]",
            "[2, 1]",
            "[3, 0, 1, 2, 1]",
            "filled(n, $D)",
            "filled(n + 1, 0)",
            "filled(4, 1)",
        ],
    ),
    (
        'G',
        &[
            "[[0, 1], [1, 0]]",
            "[[1, 2, 0], [0, 1, 2], `[2, 0, 1]~[1]`]",
            "[$W, $W]",
            "[filled(n, 0), filled(n, 1)]",
            "filled(3, $W)",
        ],
    ),
    // The size of the data, which may be hidden from the analysis.
    (
        'Z',
        &[
            "3",
            "2",
            "4",
            "5",
            "`4~$O`",
            "opaque(`3~$O`)",
            "math_floor(opaque(`4~$O`))",
            "math_floor(opaque(`3~0~-1`))",
        ],
    ),
    // An odd number.
    (
        'O',
        &[
            "NaN",
            "-0",
            "0",
            "-1",
            "2.5",
            "0.5",
            "0.9999999999999999",
            "-0.5",
            "1e300",
            "Infinity",
            "-Infinity",
            "9007199254740991",
            "9007199254740992",
            "-9007199254740992",
            "4294967294",
            "1099511627776",
        ],
    ),
    (
        'H',
        &[
            "9007199254740990",
            "9007199254740991",
            "9007199254740992",
            "4503599627370496",
            "1099511627775",
        ],
    ),
    // A size.
    (
        'N',
        &[
            "n",
            "n",
            "n",
            "n",
            "3",
            "2",
            "$X",
            "array_length($A)",
            "array_length($A)",
            "array_length($M)",
            "n + 1",
            "n - 1",
            "math_floor($N / 2)",
            "n / 2",
            "math_min($N, $N)",
            "math_max($N, $N)",
        ],
    ),
    // An index. `$C` is a counter of a loop around it, if there is one.
    (
        'I',
        &[
            "$C",
            "$C",
            "$C",
            "$C",
            "$C",
            "$C",
            "$C",
            "$D",
            "$X",
            "$X",
            "$C + 1",
            "math_max($C - 1, 0)",
            "$C + $C",
            "2 * $C",
            "math_abs($N - 1 - $C)",
            "($I) % 3",
            "($I) % math_max($N, 1)",
            "math_floor(($I + $I) / 2)",
            "math_ceil(($I) / 2)",
            "math_trunc(($I) * `0.5~1.5`)",
            "math_floor(`0.9999999999999999~1` * ($N))",
            "($Q ? $I : $I)",
            "$C + @H - @H",
            "math_min($I, $N)",
            "`$C~$O`",
        ],
    ),
    // A condition.
    (
        'Q',
        &[
            "$C < n",
            "$I < $N",
            "$I <= $N",
            "$I >= $N",
            "$I > $I",
            "$I === $I",
            "$I !== $N",
            "$C % 2 === 0",
            "$C === $D",
            "($Q && $Q)",
            "($Q || $Q)",
            "!($Q)",
            "inside($A, $I)",
            "$A[$C] === $D",
        ],
    ),
    // When the recursion ends, and how it goes on.
    (
        'E',
        &["x >= y", "x > y", "x >= array_length(b)", "x `>=~===` n", "!(x < y)", "y <= 0 || x > 5"],
    ),
    (
        'T',
        &[
            "return g(b, x + `1~2~0.5`, y);",
            "return g($A, x + 1, y - 1);",
            "g(b, x + 1, y);\n$Breturn $I;",
            "const z = math_floor((x + y) / 2);\ng(b, x, z `- 1~`);\n$Bg(b, z + 1, y);\n$Breturn z;",
            "if (x < 6) {\nb[x] = x;\n$Bg(b, x + `1~2`, y);\n} else {\nreturn $I;\n}",
            "b[x] = x;\ng(b, x + `1~2`, y);\ndisplay(b[x `~+ 1`]);\nreturn x;",
            "display(b[`x~y`]);\nreturn 0 + g(b, x + 1, y);",
        ],
    ),
    // A statement with no other in it.
    (
        'P',
        &[
            "display($A[$I]);",
            "display($A[$C]);",
            "display($A[$C]);",
            "display($A[$X]);",
            "$X = $I;",
            "@X = @X + 1;",
            "@A[array_length(@A) `~+ 1`] = $I;",
            "@V[array_length(@V)] = $D;",
            "@M[array_length(@M) `~+ 1`] = $W;",
            "if (@I `<~<=` array_length(@A)) { display(@A[@I]); }",
            "if (@I `<=~- 1 <=` array_length(@A)) { @A[@I] = $I; }",
            "if (!(@I `>=~>` array_length(@A))) { display(@A[@I]); }",
            "if (inside(@A, @I)) { display(@A[@I]); }",
            "if (@X >= 0 && @X < array_length(@A)) { `~$K`display(@A[@X]); }",
            "if (array_length(@A) `> 0~>= 0`) { display(@A[array_length(@A) - 1]); display(@A[@A[0] `% array_length(@A)~`]); }",
            "if (array_length(@A) !== `0~1`) { display(@A[0]); }",
            "if (inside(@A, @C) && is_number(@A[@C])) { display($V[@A[@C]]); }",
            "if (inside(@M, @C) && is_array(@M[@C])) { display(@M[@C][$I]); }",
            "if (inside(@V, @I) && inside(@V, @C)) { swap(@V, @I, @C); }",
            "$V = $W;",
            "$X = f($A, $I);",
            "$X = g($A, $D, $N);",
            "later[$D % 2]($I);",
            "`display(n);~$K`",
            "`display(x);~$K`",
            "$J",
            "$c",
        ],
    ),
    // Mischief.
    (
        'K',
        &[
            "$V = $W;",
            "$V = $A;",
            "$M[$C] = $W;",
            "$M[0] = $A;",
            "$M = $G;",
            "$A[$I] = $I;",
            "$A[$N + 1] = 0;",
            "head(box)[5] = 6;",
            "set_head(box, $A);",
            "$A[$C] = `7~$O~undefined`;",
            "n = $N;",
            "@X = @X + 2;",
            "$X = $O;",
            "later[$D % 2]($C);",
            "if ($C === 1) { $K }",
            "if ($C === 2) { $K }",
            "swap($M, 0, 1);",
            "$J",
        ],
    ),
    // An access that is sure to find its element in one call or round, and perhaps not in the next.
    (
        'c',
        &[
            "{ const at = (r, k) => r[k]; display(at([4, 5], 1)); display(at([4, 5], `0~-1~4294967296~$O`)); }",
            "{ const put = (r, k) => { r[k] = 7; return r[0]; }; display(put([4, 5], 1)); display(put([4, 5], `0~-1~-100000000`)); }",
            "{ const top = r => r[array_length(r) - 1]; display(top([4, 5])); display(top(`[6]~[]`)); }",
            "{ const r = [1]; for (let k = 0; k < 3; k = k + 1) { display(`math_abs~math_min~math_max`(r[k]) * 1); r[k] = 7; } }",
            "{ const put = (r, k, looks) => { while (looks) { r[k][0]; looks = false; } r[k][1] = 7; return r[k][0]; }; \
             display(put([[1, 2]], opaque(0), true)); display(put([`[3, 4]~[]`], opaque(0), false)); }",
            "{ const turn = (r, k) => r[k % array_length(r)]; display(turn([4, 5], 3)); display(turn(`[6]~[]`, 3)); }",
        ],
    ),
    // A duel: data of which all is known, and uses of them with some meddling before or between.
    (
        'd',
        &[
            "{\nconst size = `$Z~math_floor(opaque(NaN))`;\nconst v = [];\nconst u = [];\nconst t = [];\nfor (let @i = 0; @i < size; @i = @i + 1) {\n\
         v[@i] = @i;\nu[@i] = 0;\nt[@i] = [];\nfor (let @j = 0; @j < size; @j = @j + 1) {\nt[@i][@j] = @j;\n}\n}\nlet p = v;\nlet z = 0;\n$u\n$u\n}",
        ],
    ),
    (
        'u',
        &[
            "$r\nfor (let @i = 0; @i < array_length(v); @i = @i + 1) {\ndisplay(u[@i]);\n}",
            "$r\nfor (let @i = 0; @i < array_length(v); @i = @i + 1) {\ndisplay(v[@i]);\n}",
            "$r\nfor (let @i = 0; @i < array_length(t); @i = @i + 1) {\nfor (let @j = 0; @j < array_length(t[0]); @j = @j + 1) {\ndisplay(t[@i][@j]);\n}\n}",
            "for (let @i = 0; @i < size; @i = @i + 1) {\ndisplay(t[@i][math_ceil(size) - 1]);\ndisplay(u[v[@i]]);\n$r\n}",
            "$r\nfor (let @i = 0; @i < size; @i = @i + 1) {\ndisplay(u[t[0][@i]]);\ndisplay(u[v[@i]]);\n}",
            "if (z < array_length(p)) {\n$r\ndisplay(p[z]);\n}",
            "if (z >= size) {\ndisplay(z);\n} else {\n$r\ndisplay(v[z]);\n}",
            "if (size > 0) {\nconst row = t[0];\n$r\ndisplay(t[0][array_length(row) - 1]);\n}",
        ],
    ),
    // The route of the meddling.
    (
        'r',
        &[
            "$k",
            "if ($C === 0) { $k }",
            "opaque(k => { $k })(0);",
            "each(2, k => { $k });",
            "for (let @i = 0; @i < 2; @i = @i + 1) { $k }",
            "{ function down(k) { if (k > 0) { down(k - 1); if (z < array_length(p)) { down(0); display(p[z]); } } $k return 0; } down(2); }",
            "{ function down(k) { if (k > 0) { down(k - 1); display(size > 0 ? t[0][0] : 0); } $k return 0; } down(1); }",
        ],
    ),
    (
        'k',
        &[
            "display(z);",
            "@a[array_length(@a)] = 0;",
            "@a[array_length(@a) + 1] = 0;",
            "$a[0] = math_ceil(size);",
            "$t[0] = [];",
            "$t[0] = [0];",
            "@t[array_length(@t)] = [0];",
            "if (size > 0) { @w[array_length(@w)] = 0; }",
            "if (size > 0) { $w[0] = 9; }",
            "p = [];",
            "z = z + 7;",
        ],
    ),
    // Names for the vector, the table and its first row.
    ('a', &["v", "opaque(v)", "p", "(opaque(true) ? v : u)"]),
    ('t', &["t", "opaque(t)"]),
    ('w', &["t[0]", "opaque(t)[0]", "opaque(t[0])"]),
    // A statement with others in it.
    (
        'L',
        &[
            "if ($Q) {\n$B} else {\n$B}",
            "if ($Q) {\n$B}",
            "for (let @i = $D; @i `<~<=` $N; @i = @i + 1) {\n$B}",
            "for (let @i = 0; @i `<~<=` array_length(@A); @i = @i + 1) {\n`~$K`display(@A[@i `~+ 1`]);\n$B}",
            "for (let @i = array_length(@A) `- 1~`; @i >= 0; @i = @i - 1) {\n$Bdisplay(@A[@i]);\n}",
            "@V = [];\nfor (let @i = `0~1`; @i < @N; @i = @i + `1~2`) {\n`~$K~$B`@V[@i] = `@i~@i + 1~$I`;\n}\n$B\
         for (let @j = 0; @j `<~<=` @N; @j = @j + 1) {\ndisplay(@V[@j]);\ndisplay(@V[`@j~@V[@j]`]);\n}",
            "@V = [0, 1];\nfor (let @i = `2~3`; @i <= @N; @i = @i + 1) {\n@V[@i] = @V[@i - 1] + @V[@i - `2~0`];\n`~$K`}\ndisplay(@V[math_floor(@N) `~+ 1`]);",
            "@V = [];\n@X = 0;\nfor (let @i = 0; @i < $N; @i = @i + 1) {\nif ($Q) {\n@V[@X] = @i;\n@X = @X + 1;\n} else {\n`~@X = @X + 1;~$K`}\n}\n\
         for (let @j = 0; @j `<~<=` @X; @j = @j + 1) {\ndisplay(@V[@j]);\n}",
            "@M = [];\nfor (let @i = 0; @i < @N; @i = @i + 1) {\n@M[@i] = [];\nfor (let @j = 0; @j < `n~@i~$N`; @j = @j + 1) {\n`~$K`@M[@i][@j] = @j;\n}\n`~$K`}\n$B\
         for (let @i = 0; @i `<~<=` @N; @i = @i + 1) {\nfor (let @j = 0; @j `<~<=` n; @j = @j + 1) {\ndisplay(@M[@i][@j]);\n`~$K`}\n}",
            "@M = [];\nfor (let @i = 0; @i < n; @i = @i + 1) {\nconst row = [];\nfor (let @j = 0; @j `<=~<` @i; @j = @j + 1) {\n\
         row[@j] = @j === 0 `|| @j === @i~` ? 1 : @M[@i - 1][@j];\n}\n@M[@i] = row;\n`~$K~@V = row;`}",
            "for (let @i = 0; @i < array_length(@M); @i = @i + 1) {\nfor (let @j = 0; @j < array_length(@M[`@i~0`]); @j = @j + 1) {\n`~$K`display(@M[@i][@j]);\n}\n}",
            "for (let @i = 0; @i < array_length(@M); @i = @i + 1) {\nfor (let @j = 0; @j < array_length(@M[0]); @j = @j + 1) {\n$Bdisplay(@M[@i][@j]);\n}\n}",
            "for (let @i = `0~1`; @i < array_length(@M); @i = @i + 1) {\nfor (let @j = 0; @j < 4; @j = @j + 1) {\n@M[@i][@j] = @j;\n}\n`~$K`}\n\
         for (let @i = 0; @i < array_length(@M); @i = @i + 1) {\ndisplay(@M[@i][`3~4`]);\n}",
            "{\nconst cube = [];\nfor (let @i = 0; @i < n; @i = @i + 1) {\ncube[@i] = [];\nfor (let @j = 0; @j < 2; @j = @j + 1) {\ncube[@i][@j] = `[0, 1, 2]~$A`;\n}\n}\n\
         `~cube[0][1] = $W;~cube[0] = $M;~@M = cube[0]; @M[0] = $W;`each(n, @i => display(cube[@i][`1~2`][`2~3`]));\n}",
            "for (let @i = 1; @i < array_length(@V); @i = @i + 1) {\nlet z = @i `- 1~`;\nwhile (z >= 0 && $Q) {\n@V[z + 1] = @V[z];\nz = z - 1;\n}\ndisplay(@V[z + `1~2`]);\n}",
            "x = 0;\ny = array_length(@A) `- 1~`;\nwhile (x `<=~- 1 <=` y) {\nconst z = `math_floor~math_ceil`((x + y `~+ 1~+ 2`) / 2);\ndisplay(@A[z]);\n\
         if ($Q) {\nx = z + 1;\n} else {\ny = z - 1;\n}\n`~$K`}\ndisplay(@A[`0~x`]);",
            "{\nconst both = [];\nx = 0;\ny = 0;\nwhile (x < array_length(a) `&&~||` y < array_length(b)) {\nif ($Q) {\nboth[x + y] = a[x];\nx = x + 1;\n} else {\n\
         both[x + y] = b[y];\ny = y + `1~2`;\n}\n}\nfor (let @i = 0; @i `<~<=` x + y; @i = @i + 1) {\ndisplay(both[@i]);\n}\n}",
            "x = 0;\nwhile (x < `array_length(@A)~$N` && $Q) {\nx = x + 1;\n}\nif (x `!== array_length(@A)~>= 0`) {\ndisplay(@A[x]);\n}",
            "@X = @H;\nfor (let @i = 0; @i < 4; @i = @i + 1) {\n@X = @X + 1;\nif (@i + 2 < array_length(@A)) {\ndisplay(@A[@H + 2 * @i + 2 - @X]);\n}\n}\n@X = 0;",
            "@V = filled(@N * n, 0);\nfor (let @i = 0; @i `<~<=` @N; @i = @i + 1) {\nfor (let @j = 0; @j `<~<=` n; @j = @j + 1) {\ndisplay(@V[@i * n + @j]);\n}\n}",
            "each(`array_length(@A)~$N`, @i => {\ndisplay(@A[@i]);\n$B});",
            "{\nlet z = 0;\nconst put = v => {\n@V[z] = v;\nz = z + 1;\n};\nconst acts = [put, v => {\nz = `z~z + 1~0`;\n}];\nput(0);\nacts[$D % 2](1);\n$Bput(2);\ndisplay(@V[z `- 1~`]);\n}",
        ],
    ),
];
