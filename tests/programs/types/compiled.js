function twice(x) {
    return x + x;
}
const never_called = x => x;
twice(twice(1));
twice("a");

// $ types --compiled
// > twice: ((x: number) => number) & ((x: string) => string)

// $ types --compiled --analysis occurrence --format json
// > {
// >   "types": {
// >     "twice": "((x: number) => number) & ((x: \"a\") => string)"
// >   }
// > }

// $ types --compiled --analysis logical
