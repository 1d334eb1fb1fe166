import { heart } from "runes";
import { shwo, make_point, sail } from "rune";
import { video_width } from "pix_n_flix";
import { sine_wave } from "sound";
import { new_plot } from "plotly";
import { picture_mse } from "grader";
import { $refuse } from "repeat";
const sail = 1;
draw_connected_squeezed_to_window;

// $ check --format short
// ! Line 1: the module "runes" is not available (did you mean `rune`? The modules are `rune`, `curve`, `sound`, `pix_n_flix`, `binary_tree`, `repeat`, `plotly`; the path of a file starts with `./`)
// ! Line 2: the module `rune` does not export `shwo` (did you mean `show`?)
// ! Line 2: the module `rune` does not export `make_point` (the module `curve` has it)
// ! Line 3: the module `pix_n_flix` does not export `video_width` (that is an older name: the module `pix_n_flix` now has `image_width`)
// ! Line 4: the module `sound` does not export `sine_wave` (Castoff has the Classic edition of `sound`: write `get_wave(sine_sound(f, Infinity))`)
// ! Line 5: the module `plotly` does not export `new_plot` (it needs Plotly.js: of `plotly`, Castoff has the curve and sound drawers)
// ! Line 6: the module "grader" is not available (the modules are `rune`, `curve`, `sound`, `pix_n_flix`, `binary_tree`, `repeat`, `plotly`; the path of a file starts with `./`)
// ! Line 7: the module `repeat` does not export `$refuse`
// ! Line 8: `sail` is declared twice in the same scope
// ! Line 9: `draw_connected_squeezed_to_window` is not declared (that is an older name: the module `curve` now has `draw_connected_full_view_proportional`)
// exit 3
