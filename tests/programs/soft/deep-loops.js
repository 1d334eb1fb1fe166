// A string reaches `u` only after several rounds of a loop that has no rounds of its own.
for (let a = 0; a < 1; a = a + 1) {
    for (let b = 0; b < 1; b = b + 1) {
        for (let c = 0; c < 1; c = c + 1) {
            for (let d = 0; d < 1; d = d + 1) {
                for (let e = 0; e < 1; e = e + 1) {
                    let u = 1;
                    let v = 1;
                    let w = 1;
                    for (let f = 0; f < 5; f = f + 1) {
                        display(-u);
                        u = v;
                        v = w;
                        w = "s";
                    }
                }
                for (let g = 0; g < 1; g = g + 1) {}
            }
        }
    }
}

// $ run --format short
// > -1
// > -1
// > -1
// ! Line 11: `-` needs a number, but got the string "s"
// exit 1
