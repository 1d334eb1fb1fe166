// Draws a quilt of SIZE primitives, in which no two patches share a combination.
import { beside_frac, circle, colour_with_hue, heart, nova, rcross, sail, show, stack_frac } from "rune";

const SIZE = 1000000; // small: 100000

const shapes = [heart, rcross, circle, sail, nova];

function quilt(first, count, is_wide) {
    if (count === 1) {
        return colour_with_hue(shapes[first % 5], first / SIZE);
    }
    const half = math_floor(count / 2);
    const join = is_wide ? beside_frac : stack_frac;
    return join(half / count, quilt(first, half, !is_wide), quilt(first + half, count - half, !is_wide));
}

show(quilt(0, SIZE, true));
