// The library's stream is lazy, so its guard finds the wrong element.
const mixed: List<number | string> = list(1, "a");
const numbers: Stream<number> = list_to_stream(mixed);
display(head(numbers));
stream_tail(numbers);

// $ run --annotations deep --variant extended --format short
// > 1
// ! Line 3: a function from here must keep to `Stream<number>`, but `head(result)` is the string "a"
// exit 1
