//! Programs that attack what the optimiser does to counted loops over rows and strings.
//!
//! Each statement is an idiom that it rewrites: a fill that is given its room at once, a recurrence
//! that is carried in a register, a row that is read once, a sum that is bounded by its rounds, a short
//! loop that is unrolled. Now and then one part is just wrong for that. The loops print nothing, since
//! that would keep the optimiser off them, and what they have made is printed afterwards.

use super::templates::Grammar;

pub const GRAMMAR: Grammar = Grammar { program: "$p", rules: RULES };

const RULES: &[(char, &[&str])] = &[
    ('p', &["$h$g$B$d\n$B$e0;\n", "$hfunction main() {\n$g$B$d\n$B$e}\nmain();\n0;\n"]),
    ('h', &["function opaque(v) { const p = pair(v, 0); return head([p, p, p][1]); }\n"]),
    (
        'g',
        &["const n = $Z;\nconst k = $Z;\nlet x = 0;\nlet y = 1;\nlet a = $W;\nlet b = `$W~a`;\n\
           let t = [$W, `$W~a`];\nconst s = $R;\nconst r = $R;\n"],
    ),
    (
        'e',
        &["display(x);\ndisplay(1 / y);\ndisplay(array_length(a));\ndisplay(array_length(b));\n\
           display(a[1]);\ndisplay(b[2]);\ndisplay(array_length(t));\n"],
    ),
    // A size. The optimiser sees some, and the rows of the largest lie apart from their arrays.
    (
        'Z',
        &[
            "3",
            "5",
            "9",
            "14",
            "`6~135`",
            "opaque(`7~$O`)",
            "parse_int(\"`4~11~x~-2`\", 10)",
            "`8~$O`",
        ],
    ),
    ('O', &["4.5", "NaN", "0", "-0", "-1.5", "1", "-Infinity", "0.5", "140"]),
    ('N', &["n", "n", "k", "n - 1", "4", "13", "array_length(b)"]),
    ('X', &["x", "y"]),
    ('V', &["a", "b"]),
    ('S', &["s", "r"]),
    (
        'W',
        &[
            "[1, 0, 2]",
            "[]",
            "[0]",
            "[3, 1]",
            "[5, 4, 3, 2, 1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9]",
            "[`1~0.5~-0`, `2~undefined`]",
        ],
    ),
    // A string. One that is joined starts as a rope.
    (
        'R',
        &[
            "\"acgtacgtaacgttgca\"",
            "\"gatc\"",
            "\"tacgatcgatcgatcgaa\" + \"catgcatgcatgcatgca\"",
            "\"`cat~~aλc~é`\"",
        ],
    ),
    // A step, of which a few just fill a byte, two or four.
    (
        'T',
        &[
            "1",
            "1",
            "2",
            "-1",
            "9",
            "31",
            "-42",
            "8191",
            "-10922",
            "536870911",
            "8589934592",
            "`3~0.5~-0~4503599627370496`",
        ],
    ),
    // An integer.
    (
        'I',
        &["$C", "$C % 3", "$C * $C", "$T", "$C + $T", "n - $C", "$Q ? 1 : 0", "math_floor($C / 2)"],
    ),
    (
        'Q',
        &[
            "$C % 2 === 0",
            "$C > 2",
            "$C === 3",
            "$C < k",
            "k <= $C",
            "$C > n",
            "x < 5",
            "a[$C] === 1",
            "b[$C] === undefined",
            "char_at(s, $C) === char_at(r, $C)",
            "char_at($S, $C) === \"a\"",
            "char_at(s, $C) !== \"gatc\"",
        ],
    ),
    // What a loop may do that forbids a rewriting.
    (
        'K',
        &[
            "x = x + array_length($V);\n",
            "x = x + (is_pair($V) ? 1 : 2);\n",
            "if ($Q) {\nbreak;\n}\n",
            "if ($Q) {\ncontinue;\n}\n",
            "$V[$C] = $I;\n",
            "$V[1] = 7;\n",
            "if ($Q) {\n$V[$C + 1] = `0~undefined~0.25`;\n}\n",
            "if ($Q) {\n$V = $W;\n}\n",
            "t[$C % 2] = $V;\n",
            "y = y + $V[$C];\n",
            "t[0] = [$C, $C];\n",
        ],
    ),
    (
        'P',
        &[
            "$X = $X + $T;",
            "if ($Q) {\n@X = @X + $T;\n}",
            "$V[$C] = $I;",
            "@X = $Q ? @X - 1 : @X + 1;",
            "$V = $W;",
        ],
    ),
    ('d', &["$f", "$c", "$s", "$t", "$u"]),
    ('L', &["$f", "$c", "$s", "$t", "$u", "for (let @i = 0; @i < `3~k`; @i = @i + 1) {\n$B}"]),
    // Fills.
    (
        'f',
        &[
            "`@V = [];~`\nfor (let @i = `0~1~30~-1`; @i `<~<=` @N; @i = @i + `1~2`) {\n`~$K`@V[@i `~+ 1~- 1~+ k`] = $I;\n`~$K`}\n\
             display(array_length(@V));\ndisplay(@V[2]);",
            "`@V = [];~`\nfor (let @i = `12~@N~1100`; @i `>=~>` `0~k~1090~-1`; @i = @i - 1) {\n`~$K`@V[@i] = $I;\n`~$K`}\n\
             display(array_length(@V));\ndisplay(@V[1]);",
            "{\nconst row = [];\nconst other = `[0]~row`;\nfor (let @i = 0; `@i < @N~!(@i >= 6)~@i * @i < 30`; @i = @i + 1) {\nrow[@i] = $I;\n\
             other[@i `+ 1~+ 2~`] = row[@i + `0~1`];\n`~$K`}\ndisplay(array_length(row));\ndisplay(array_length(other));\ndisplay(other[3]);\n}",
            "for (let @i = 0; @i < `3~k`; @i = @i + 1) {\nt[@i] = [];\nfor (let @j = 0; @j < @N; @j = @j + 1) {\n`~$K`t[@i][@j] = $I;\n}\n}\n\
             display(array_length(t[1]));\ndisplay(t[0][2]);",
        ],
    ),
    // Recurrences.
    (
        'c',
        &[
            "@V[0] = 1;\nfor (let @i = 1; @i < @N; @i = @i + `1~2`) {\n`~$K`@V[@i] = @V[@i - `1~2~0`] + $I;\n`~$K`}\ndisplay(@V[3]);",
            "{\nconst row = `[0]~[]~a`;\nfor (let @i = `1~0`; @i <= @N; @i = @i + 1) {\n`~if ($Q) { continue; }`\n\
             row[@i] = `@i === 0 || ~`$Q ? $I : math_max(row[@i - 1] + $T, @i);\n`~$K`}\ndisplay(row[3]);\ndisplay(row[array_length(row) - 1]);\n}",
            "for (let @i = array_length(@V) - `1~0~2`; @i > 0 && `@V[@i - 1] !== @V[@i]~$Q`; @i = @i - 1) {\nconst z = @V[@i];\n\
             @V[@i] = @V[@i - 1];\n@V[@i - 1] = `z~z + 1`;\n`~$K`}\ndisplay(@V[0]);",
            "{\nlet above = [];\nfor (let @j = 0; @j <= n; @j = @j + 1) {\nabove[@j] = @j;\n}\nfor (let @i = 1; @i <= `4~k`; @i = @i + 1) {\n\
             const row = `[@i]~above`;\nfor (let @j = 1; @j <= `n~k`; @j = @j + 1) {\nrow[@j] = math_min(above[@j] + @T, row[@j - 1] + @T, \
             above[@j - 1] + (char_at(s, @i - `1~2`) === char_at(r, @j - 1) ? 0 : $T));\n}\nabove = row;\n}\ndisplay(above[array_length(above) - 1]);\n}",
        ],
    ),
    // Sums.
    (
        's',
        &[
            "{\nlet z = `0~$T~x`;\nfor (let @i = 0; @i < `4~@N`; @i = @i + 1) {\nfor (let @j = `3~4`; @j > 0; @j = @j - 1) {\n\
             if (`true~$Q`) {\nz = z + $T;\n}\n}\n`~z = z + z;~z = -z;~z = z - $T;`\n}\n$V[0] = z;\ndisplay(z);\n}",
            "{\nconst cells = [0, `0~$T`];\nfunction add(z) {\nfor (let @i = 0; @i `<~<=` 2; @i = @i + 1) {\ncells[`0~@i % 2`] = cells[0] `+~-` $T;\n}\n\
             return `0~z > 0 ? add(z - 1) : 0~z > 0 ? 1 + add(z - 1) : 0`;\n}\nadd(2);\n\
             `add(1);~opaque(add)(1);~for (let @j = 0; @j < $N; @j = @j + 1) { add(0); }`\ndisplay(cells[0]);\ndisplay(cells[1]);\n}",
            "{\nconst cells = [0];\nlet z = 0;\nwhile (z < 4) {\ncells[0] = cells[0] + $T;\nz = `z + 1~cells[0] % 2 === 0 && x < 3 ? z : z + 1`;\nx = x + 1;\n}\ndisplay(cells[0]);\n}",
            "{\nlet top = `-1~-2~$O~9007199254740991`;\nconst stack = [];\nfunction push(z) {\ntop = top + 1;\n`~y = opaque(top);`stack[top] = z;\n}\n\
             function pop() {\ntop = top - 1;\nreturn stack[top + 1];\n}\nfor (let @i = 0; @i < @N; @i = @i + 1) {\npush(@i);\nif ($Q) {\n\
             x = pop() `~+ pop()`;\n}\n}\ndisplay(top);\n}",
        ],
    ),
    // Tables, of which a row is the same in each round of the inner loop.
    (
        't',
        &[
            "for (let @i = 0; @i < `2~3~k`; @i = @i + 1) {\nfor (let @j = 0; @j < `array_length(t[@i])~@N`; @j = @j + 1) {\n\
             if (`@i > 0~$Q`) {\nx = t[@i - 1][@j] === t[@i][@j] ? x + 1 : x;\n}\n`~$K`}\n}",
            "{\nconst grid = [];\nfor (let @i = 0; @i <= `3~k`; @i = @i + 1) {\ngrid[@i] = `[]~$Q ? [] : a~$Q ? [] : pair(0, 1)`;\n\
             for (let @j = 0; @j <= n; @j = @j + 1) {\ngrid[@i][@j] = @i === 0 `|| @j === 0~` ? 0 : char_at(s, @i - 1) === char_at(r, @j - 1) \
             ? grid[@i - 1][@j - 1] + $T : math_max(grid[@i - 1][@j `~+ 1`], grid[@i][@j - 1]);\n`~$K`}\n}\n\
             display(grid[1][2]);\ndisplay(grid[2][array_length(grid[2]) - 1]);\n}",
            "`~t[2] = 5;~t[3] = a;~t[2] = pair(1, 2);`\nfor (let @i = 0; @i < 4; @i = @i + 1) {\nfor (let @j = 0; @j < @N; @j = @j + 1) {\n\
             if (`@i < 2~is_array(t[@i])~@j > 20`) {\nx = t[@i][@j] === undefined ? x + 1 : x + 3;\n}\n}\n}",
        ],
    ),
    // Pixels: short literals, which may never grow.
    (
        'u',
        &[
            "{\nconst row = [];\nfor (let @i = 0; @i < `5~@N`; @i = @i + 1) {\nrow[@i] = `[@i, $I, 2]~$Q ? [1, 2, 3] : [@i]~$W`;\n}\n\
             for (let @i = 1; @i < array_length(row); @i = @i + 1) {\nfor (let @j = 0; @j `<~<=` 3; @j = @j + `1~2`) {\n\
             row[@i][@j] = row[@i - 1][`@j~2 - @j~@j + 1`];\n`~$K`}\ny = stringify(@i) === \"2\" ? 2 : y;\n}\n\
             display(row[1][2]);\ndisplay(array_length(row[array_length(row) - 1]));\n}",
            "{\nconst points = [[0, `1~a`], [2, 3`~, 4`]];\nconst at = opaque(`0~points`) === null ? 0 : 1;\nfor (let @i = 0; @i < @N; @i = @i + 1) {\n\
             const p = points[@i % 2];\npoints[at] = [p[1], p[`0~2~@i % 3`]];\np[`0~2~@i`] = @i;\n}\ndisplay(points[1][0] === 3);\ndisplay(array_length(points[0]));\n}",
        ],
    ),
];
