const k = 1;
const theirs = () => k;
let ticks = 0;
function tick() { ticks = ticks + 1; return ticks; }
const same = (a, b) => a === b;
const first = xs => head(xs);
display("given");
"the value of the prepended file";
