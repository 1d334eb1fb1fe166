display(“hello”);
display(‘world’);

// $ check --analysis none
// ! error: unexpected curly quote “ (U+201C)
// !  --> curly-quotes.js:1:9
// !   |
// ! 1 | display(“hello”);
// !   |         ^
// !   |
// !   = help: write the straight quote " instead
// !
// ! error: unexpected curly quote ‘ (U+2018)
// !  --> curly-quotes.js:2:9
// !   |
// ! 2 | display(‘world’);
// !   |         ^
// !   |
// !   = help: write the straight quote ' instead
// !
// exit 3
