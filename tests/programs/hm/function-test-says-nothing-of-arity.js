function call(f) {
  return is_function(f) ? f(1) * 2 : 0; }
call(() => "s");

// $ run --chapter 1 --format short
// exit 1
