// One function, two types: Castoff infers an arrow for numbers and one for strings, and compiles
// each call to a copy with no cast, no tag test and no boxing. `castoff casts --all` shows why.
function foo(x) {
    return is_number(x) ? x + 1 : x + "!";
}

display(foo(42) * 2);
char_at(foo("hi"), 2);

// $ run
// > 86
// > "!"

// $ types
// > foo: ((x: number) => number) & ((x: string) => string)

// $ check --strict
