// The textbook's square limit, made of hearts. It is written to castoff-output/picture-1.png.
import { beside, colour_with_hue, flip_horiz, flip_vert, heart, show, stack } from "rune";

const patch = level => colour_with_hue(heart, 0.98 - 0.11 * level);

// A patch, with two smaller ones to its right, and so on.
function right_split(level, last) {
    if (level === last) {
        return patch(level);
    }
    const smaller = right_split(level + 1, last);
    return beside(patch(level), stack(smaller, smaller));
}

function up_split(level, last) {
    if (level === last) {
        return patch(level);
    }
    const smaller = up_split(level + 1, last);
    return stack(beside(smaller, smaller), patch(level));
}

function corner_split(level, last) {
    if (level === last) {
        return patch(level);
    }
    const up = up_split(level + 1, last);
    const right = right_split(level + 1, last);
    return beside(
        stack(beside(up, up), patch(level)),
        stack(corner_split(level + 1, last), stack(right, right)));
}

const quarter = corner_split(0, 4);
const half = beside(flip_horiz(quarter), quarter);
show(stack(half, flip_vert(half)));

// $ check
