// A synthesiser whose signals are lazy arrays, each a shape and a function of an index: in the manner of GTP's synth.
const SIZE: number = 40; // small: 1
type Index = number[];
type Source = (at: Index) => number;
type Signal = Pair<Index, Source>; // a shape, and the sample at each index
type Weighted = Pair<Signal, number>;
type Note = Pair<number | null, number>; // a pitch or a rest, and a number of beats
type Wave = (frequency: number) => Source;
// module: arrays
function signal(shape: Index, source: Source): Signal { return pair(shape, source); }
function shape_of(s: Signal): Index { return head(s); }
function source_of(s: Signal): Source { return tail(s); }
function size_of(shape: Index): number {
    let size: number = 1;
    for (let axis: number = 0; axis < array_length(shape); axis = axis + 1) {
        size = size * shape[axis];
    }
    return size;
}
function offset_of(shape: Index, at: Index): number {
    let offset: number = 0;
    for (let axis: number = 0; axis < array_length(shape); axis = axis + 1) {
        offset = offset * shape[axis] + at[axis];
    }
    return offset;
}
function copy_index(from: Index): Index {
    const to: Index = [];
    for (let axis: number = 0; axis < array_length(from); axis = axis + 1) {
        to[axis] = from[axis];
    }
    return to;
}
function from_samples(shape: Index, samples: number[]): Signal {
    return signal(shape, (at: Index): number => samples[offset_of(shape, at)]);
}
function samples_of(s: Signal): number[] {
    const size: number = size_of(shape_of(s));
    const source: Source = source_of(s);
    const samples: number[] = [];
    const at: Index = [0];
    for (let i: number = 0; i < size; i = i + 1) {
        at[0] = i;
        samples[i] = source(at);
    }
    return samples;
}
function strict(s: Signal): Signal { return from_samples(shape_of(s), samples_of(s)); }
// module: transform
function combine(f: (x: number, y: number) => number, a: Signal, b: Signal): Signal {
    const left: Source = source_of(a);
    const right: Source = source_of(b);
    return signal(shape_of(a), (at: Index): number => f(left(at), right(at)));
}
function scale(s: Signal, factor: number): Signal {
    const source: Source = source_of(s);
    return signal(shape_of(s), (at: Index): number => factor * source(at));
}
// Repeats a signal until it has another shape.
function broadcast(s: Signal, shape: Index): Signal {
    const old: Index = shape_of(s);
    const source: Source = source_of(s);
    const inner: Index = copy_index(old);
    return signal(shape, (at: Index): number => {
        for (let axis: number = 0; axis < array_length(old); axis = axis + 1) {
            inner[axis] = at[axis] % old[axis];
        }
        return source(inner);
    });
}
function join(parts: List<Signal>): Signal {
    const sources: Source[] = [];
    const places: number[] = [];
    for_each((part: Signal): void => {
        for (let i: number = 0; i < shape_of(part)[0]; i = i + 1) {
            sources[array_length(sources)] = source_of(part);
            places[array_length(places)] = i;
        }
    }, parts);
    return signal([array_length(places)], (at: Index): number => {
        const i: number = at[0];
        at[0] = places[i];
        const sample: number = sources[i](at);
        at[0] = i;
        return sample;
    });
}
// module: waves
const RATE: number = 8000;
function sawtooth(frequency: number): Source {
    const period: number = math_round(RATE / frequency);
    return (at: Index): number => 2 * (at[0] % period) / period - 1;
}
function square(frequency: number): Source {
    const period: number = math_round(RATE / frequency);
    return (at: Index): number => 2 * (at[0] % period) < period ? 1 : -1;
}
function silence(length: number): Signal { return signal([length], (at: Index): number => 0); }
// module: sequencer
function frequency_of(pitch: number): number { return 440 * math_pow(2, (pitch - 57) / 12); }
function beat_length(tempo: number): number { return math_floor(RATE * 60 / tempo); }
function play_note(note: Note, tempo: number, wave: Wave): Signal {
    const pitch: number | null = head(note);
    const length: number = tail(note) * beat_length(tempo);
    return is_null(pitch) ? silence(length) : signal([length], wave(frequency_of(pitch)));
}
function sequence(notes: List<Note>, tempo: number, wave: Wave): Signal {
    return join(map((note: Note): Signal => play_note(note, tempo, wave), notes));
}
// module: drums
let seed: number = 11;
function noise(): number {
    seed = seed * 16807 % 2147483647;
    return 2 * seed / 2147483647 - 1;
}
function hit(length: number, hold: number): Signal {
    const samples: number[] = [];
    for (let i: number = 0; i < length; i = i + 1) {
        samples[i] = i % hold === 0 ? noise() * (length - i) / length : samples[i - 1];
    }
    return from_samples([length], samples);
}
function drums(pattern: List<string>, tempo: number): Signal {
    const length: number = beat_length(tempo);
    const bass: Signal = hit(length, 12);
    const snare: Signal = hit(length, 1);
    return join(map((beat: string): Signal => beat === "O" ? bass : beat === "X" ? snare : silence(length), pattern));
}
// module: mixer
function longest(tracks: List<Weighted>): Index {
    return [accumulate((track: Weighted, most: number): number => math_max(shape_of(head(track))[0], most), 0, tracks)];
}
function mix(tracks: List<Weighted>): Signal {
    const shape: Index = longest(tracks);
    const total: number = accumulate((track: Weighted, sum: number): number => tail(track) + sum, 0, tracks);
    return accumulate((track: Weighted, rest: Signal): Signal =>
        combine((x: number, y: number): number => x + y, scale(broadcast(head(track), shape), tail(track) / total), rest),
        silence(shape[0]), tracks);
}
// module: main
function tune(key: number): List<Note> {
    return build_list((i: number): Note => pair(i % 5 === 4 ? null : key + i * 7 % 12, 1 + i % 2), 24);
}
function emit(s: Signal): number {
    const samples: number[] = samples_of(s);
    let sum: number = 0;
    for (let i: number = 0; i < array_length(samples); i = i + 1) {
        sum = (sum * 3 + math_floor((samples[i] + 1) * 32767)) % 1000003;
    }
    return sum;
}
let checksum: number = 0;
for (let song: number = 0; song < SIZE; song = song + 1) {
    const melody: Signal = sequence(tune(60 + song % 5), 240, sawtooth);
    const bass: Signal = strict(sequence(tune(36), 480, square));
    const beat: Signal = drums(list("O", "-", "X", "-", "O", "O", "X", "-"), 480);
    checksum = (checksum + emit(mix(list(pair(melody, 3), pair(bass, 2), pair(beat, 1))))) % 1000003;
}
display(checksum);
