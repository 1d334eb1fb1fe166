show(repeat_pattern(15, make_cross, triangle));
play(silence_sound(24 * 60 * 60));
animate_rune(Infinity, 30, t => heart);
{ pause_at(1e9); start(); }

// $ repl --format short --use rune --use sound --use pix_n_flix
// ! Line 1: the program exceeded the limit of 700,000,000 triangles in a rune: this one has 1,073,741,824 (each level of a recursive pattern multiplies them: try fewer levels)
// ! Line 1: the program exceeded the limit of 1,800 seconds in a sound: this one has 86,400 (a duration is in seconds; `make_sound(get_wave(s), 10)` is the first ten of `s`)
// ! Line 1: the program exceeded the limit of 10,000 frames in an animation: this one has no end (shorten it or lower its frame rate; the file repeats without end when it is shown)
// ! Line 1: the program exceeded the limit of 10,000 frames in an animation: this one has 10,000,000 (shorten it or lower its frame rate; the file repeats without end when it is shown)
