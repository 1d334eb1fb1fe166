function f(p, q) { if (is_pair(p)) { q[2] = 0;
  return head(p); } else { return 0; } }
display(f(pair(1, 2), [])); const same = pair(1, 2); f(same, same);

// $ run --format short
// > 1
// ! Line 2: `head` needs a pair, but got the array [1, 2, 0]
// exit 1
