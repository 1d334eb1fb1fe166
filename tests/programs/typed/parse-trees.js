const program: Program = parse("1; 2;");
const statements: List<Statement> = head(tail(program));
const tag: "block" = head(program);
const name: Name = list("name", "x");
const count: number = parse("1;");
// A program's own alias hides the library's.
type Literal = number;
const one: Literal = 1;

// $ check --analysis none --format short
// ! Line 3: the value of `tag` must have type `"block"`, but has type `"sequence"`
// ! Line 5: the value of `count` must have type `number`, but has type `Program | Statement`
// exit 3
