// `accumulate` gives the function its own result, which its parameter refuses.
const words: List<string> = list("a", "b");
accumulate((word: string, later: List<number>): List<string> => list(word), null, words);

// $ run --annotations deep --variant extended --format short
// ! Line 3: the argument for `later` must have type `List<number>`, but `head(value)` is the string "b"
// exit 1
