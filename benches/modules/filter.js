// Filters a video of 400 by 300 pixels: each frame is mirrored, blurred a little and tinted.
import { image_height, image_width, install_filter, pause_at, start } from "pix_n_flix";

const SIZE = 100; // small: 3

let frames = 0;

function soft_sepia(src, dest) {
    const width = image_width();
    const height = image_height();
    for (let y = 0; y < height; y = y + 1) {
        for (let x = 0; x < width; x = x + 1) {
            const here = src[y][width - 1 - x];
            const above = src[y === 0 ? 0 : y - 1][width - 1 - x];
            const grey = (here[0] + here[1] + here[2] + above[0] + above[1] + above[2]) / 6;
            dest[y][x][0] = math_min(255, grey * 1.2);
            dest[y][x][1] = grey;
            dest[y][x][2] = grey * 0.7;
            dest[y][x][3] = here[3];
        }
    }
    frames = frames + 1;
    if (frames === SIZE) {
        display(frames);
    }
}

install_filter(soft_sepia);
pause_at(100 * SIZE);
start();
