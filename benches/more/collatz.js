// Integers that pass 32 bits: hailstone sequences, and powers to a large modulus.
const SIZE = 300000; // small: 300
function peak(start) {
    let n = start;
    let highest = n;
    while (n !== 1) {
        n = n % 2 === 0 ? n / 2 : 3 * n + 1;
        highest = n > highest ? n : highest;
    }
    return highest;
}
function power(base, exponent, modulus) {
    if (exponent === 0) {
        return 1;
    } else {
        const half = power(base, math_floor(exponent / 2), modulus);
        const square = half * half % modulus;
        return exponent % 2 === 0 ? square : square * base % modulus;
    }
}
let digest = 0;
for (let start = 1; start <= SIZE; start = start + 1) {
    digest = (digest * 31 + power(start, peak(start), 94906249)) % 1000000000039;
}
display(digest);
