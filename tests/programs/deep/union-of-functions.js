// Only calls could tell which member these are, so no call is blamed. The union itself still holds.
type Handler = Pair<(x: number) => number, null> | Pair<(x: string) => string, null>;
type Table = ((x: number) => number)[] | ((x: string) => string)[];
const id = x => x;
const handler: Handler = id(list(x => x + "!"));
const table: Table = id([]);
id(table)[0] = x => x + "?";
display(head(id(handler))("a") + id(table)[0]("b"));
set_head(id(handler), 1);

// $ run --annotations deep --format short
// > "a!b?"
// ! Line 9: this write must keep to `Handler`, but it stores the number 1
// exit 1
