let x = 1; function spoil() { x = "s"; }
if (is_number(x)) { spoil();
  x * 2; }

// $ run --format short
// ! Line 3: `*` needs a number on its left, but got the string "s"
// exit 1
