const blue = t => make_3D_color_point(t, t, 7, 0, 0, 200.5);
display(rotate_around_origin_3D(0, 0, 0)(blue)(1));
display(b_of(put_in_standard_position(blue)(1)));
display(compose(c => invert(c), translate(1, 0, 0), rainbow(1, 0.25))(unit_line)(0.25));
display(get_wave(simultaneously(list(pair(t => 1, 1), pair(t => t, 2))))(0.5));
get_duration(phase_mod(440, 3, 1)(sine_sound(1, 1)));

// $ run --use curve --use sound
// > (1, 1, 7, Color: 0,0,0.7843137254901961,1)
// > 200
// > (1.75, 0, 0, Color: 0,1,1,1)
// > 0.75
// > 3
