display("ab" + "c" === "a" + "bc"); display("" < "a"); display("Z" < "a"); display("10" < "9"); display(stringify(12) === "12");
let s = ""; for (let i = 0; i < 3000; i = i + 1) { s = s + "xy"; } display(char_at(s, 5999)); char_at(s, 6000);

// $ run
// > true
// > true
// > true
// > true
// > true
// > "y"
// > undefined
