function f(p, q) { if (is_number(head(p))) { set_head(q, "s");
  return head(p) * 2; } else { return 0; } }
display(f(pair(1, 2), pair(3, 4))); const same = pair(1, 2); f(same, same);

// $ run --format short
// > 2
// ! Line 2: `*` needs a number on its left, but got the string "s"
// exit 1
