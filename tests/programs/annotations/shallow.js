// Only the outermost layer is checked, and nothing is wrapped.
const words = list("a", "b");
const numbers: List<number> = words;
const alias = numbers;
display(head(alias));
display(length(numbers));
display(numbers === words);
const identity = x => x;
const typed: (x: number) => any = identity;
display(typed === identity);
const text = "text";
typed(text);

// $ run --format short
// > "a"
// > 2
// > true
// > true
// > "text"
