// A long list is halved, and each boundary still belongs to the later sound.
const steps = get_wave(consecutively(build_list(i => make_sound(t => 100 * i + t, 0.5), 20)));
display_list(map(steps, list(-1, 0, 0.5, 4.75, 5, 9.75, 10)));

// Each instrument is the `stacking_adsr` that it is documented to be.
const series = (weight, ks) => (f, d) =>
    make_sound(t => accumulate((k, sum) => sum + weight(k) * math_sin(2 * math_PI * k * f * t), 0, ks), d);
const odd = list(1, 3, 5, 7, 9);
const square = series(k => 4 / math_PI / k, odd);
const triangle = series(k => (k % 4 === 1 ? 8 : -8) / (math_PI * math_PI * k * k), odd);
const saw = (f, d) => make_sound(t => 0.5 - get_wave(series(k => 1 / math_PI / k, enum_list(1, 5))(f, d))(t), d);
const agree = (a, b) => is_null(filter(i => math_abs(get_wave(a)(i / 37) - get_wave(b)(i / 37)) > 1e-10, enum_list(0, 40)));
const is_stack = (instrument, maker, envelopes) => agree(instrument(57, 1), stacking_adsr(maker, 220, 1, envelopes));
display_list(list(
    agree(square_sound(3, 1), square(3, 1)),
    agree(triangle_sound(3, 1), triangle(3, 1)),
    agree(sawtooth_sound(3, 1), saw(3, 1)),
    is_stack(bell, square_sound, map(d => adsr(0, d, 0, 0.05), list(0.6, 0.6618, 0.7618, 0.9071))),
    is_stack(cello, square_sound, list(adsr(0.05, 0, 1, 0.1), adsr(0.05, 0, 1, 0.15), adsr(0, 0, 0.2, 0.15))),
    is_stack(piano, triangle_sound, map(d => adsr(0, d, 0, 0.05), list(0.515, 0.32, 0.2))),
    is_stack(trombone, square_sound, list(adsr(0.2, 0, 1, 0.1), adsr(0.3236, 0.6, 0, 0.1))),
    is_stack(violin, sawtooth_sound, map(a => adsr(a, 0, 1, 0.15), list(0.35, 0.35, 0.45, 0.45)))));
map(letter_name_to_midi_note, list("C", "g", "A♮0", "bb", "F#10"));

// $ run --use sound
// > list(-1, 0, 100, 900.25, 1000, 1900.25, 0)
// > list(true, true, true, true, true, true, true, true)
// > [60, [67, [21, [70, [138, null]]]]]
