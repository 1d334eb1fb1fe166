let x = 1; function spoil() { x = "s"; }
if (is_number(x)) { spoil();
  x * 2; }

// $ run --format short
// exit 1
