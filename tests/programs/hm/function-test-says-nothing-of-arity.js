function call(f) {
  return is_function(f) ? f(1) * 2 : 0; }
call(() => "s");

// $ run --chapter 1 --format short
// ! Line 2: `f` takes 0 arguments, but got 1
// exit 1
