// Samples a piece for five instruments, each of which plays from the first second to the last.
import { bell, cello, consecutively, get_wave, piano, play, simultaneously, trombone, violin } from "sound";

const SIZE = 60; // small: 2

const scale = [0, 2, 4, 5, 7, 9, 11, 12];

function part(instrument, lowest, beat, stride) {
    const note = i => instrument(lowest + scale[i * stride % 8], beat);
    return consecutively(build_list(note, SIZE / beat));
}

const piece = simultaneously(list(
    part(violin, 72, 0.25, 3),
    part(piano, 60, 0.125, 5),
    part(bell, 72, 1, 7),
    part(trombone, 48, 0.5, 1),
    part(cello, 36, 2, 3)));

play(piece);
display(math_round(1e6 * get_wave(piece)(SIZE - 0.3)));
