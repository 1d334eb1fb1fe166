function f(p, q) { if (is_pair(p)) { q[2] = 0;
  return head(p); } else { return 0; } }
display(f(pair(1, 2), [])); const same = pair(1, 2); f(same, same);

// $ run --format short
// > 1
// exit 1
