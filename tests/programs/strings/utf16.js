const cow = '\uD83D\uDC04';
display(cow); display(char_at(cow, 2)); display(char_at(cow, 0) + char_at(cow, 1) === cow); display(cow < "\uFFFD"); display("é" > "z");
const π = 3; const $$ = "日本語"; display(char_at($$, 1)); display("a\tb\vc\0d\be\ff\r\n\"\'\\"); `two
lines`;

// $ run
// > "🐄"
// > undefined
// > true
// > true
// > true
// > "本"
// > "a\tb\u000bc\u0000d\be\ff\r\n\"'\\"
// > "two\nlines"
