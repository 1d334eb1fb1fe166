// A field that may be `undefined` must still be there.
const maybe: { a?: number } = {};
const surely: { a: number | undefined } = maybe;

// $ run --annotations deep --variant extended --format short
// ! Line 3: this initialiser must have type `{ a: number | undefined }`, but `value.a` is missing
// exit 1
