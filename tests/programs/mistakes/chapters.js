let total = null;
while (true) { total = [1]; }
if (true) { display(1); }
const all = (...xs) => xs;

// $ check --analysis none --format short --chapter 1
// ! Line 1: Source §1 has no `let` (write `const`, or use `--chapter 3`)
// ! Line 1: Source §1 has no `null` (that comes with `--chapter 2`)
// ! Line 2: Source §1 has no loops (that comes with `--chapter 3`)
// ! Line 2: Source §1 has no assignment (that comes with `--chapter 3`)
// ! Line 2: Source §1 has no arrays (that comes with `--chapter 3`)
// ! Line 3: in Source §1, every `if` needs an `else` (add `else {}`)
// ! Line 4: Source §1 has no rest parameters (that comes with `--chapter 3`)
// exit 3

// $ check --analysis none --format short --chapter 2
// ! Line 1: Source §2 has no `let` (write `const`, or use `--chapter 3`)
// ! Line 2: Source §2 has no loops (that comes with `--chapter 3`)
// ! Line 2: Source §2 has no assignment (that comes with `--chapter 3`)
// ! Line 2: Source §2 has no arrays (that comes with `--chapter 3`)
// ! Line 3: in Source §2, every `if` needs an `else` (add `else {}`)
// ! Line 4: Source §2 has no rest parameters (that comes with `--chapter 3`)
// exit 3
