// Frère Jacques, as a round for three instruments. It is written to castoff-output/tune-1.wav.
import {
    bell, cello, consecutively, get_duration, letter_name_to_midi_note, piano, play, silence_sound, simultaneously
} from "sound";

const BEAT = 0.375;

// Each phrase is sung twice. A note is a name and a number of beats.
const phrases = list(
    list(pair("C4", 1), pair("D4", 1), pair("E4", 1), pair("C4", 1)),
    list(pair("E4", 1), pair("F4", 1), pair("G4", 2)),
    list(pair("G4", 0.5), pair("A4", 0.5), pair("G4", 0.5), pair("F4", 0.5), pair("E4", 1), pair("C4", 1)),
    list(pair("C4", 1), pair("G3", 1), pair("C4", 2)));
const notes = accumulate((phrase, rest) => append(phrase, append(phrase, rest)), null, phrases);

function voice(instrument, octaves_up, beats_late) {
    const sing = note => instrument(letter_name_to_midi_note(head(note)) + 12 * octaves_up, BEAT * tail(note));
    return consecutively(pair(silence_sound(BEAT * beats_late), map(sing, notes)));
}

const round = simultaneously(list(voice(piano, 0, 0), voice(bell, 1, 8), voice(cello, -1, 16)));
get_duration(play(round));

// $ check
