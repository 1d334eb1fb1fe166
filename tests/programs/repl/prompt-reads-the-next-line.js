const name = prompt("who?");
Ada Lovelace
name;
:quit
"never run";

// $ repl
// > undefined
// > "Ada Lovelace"
