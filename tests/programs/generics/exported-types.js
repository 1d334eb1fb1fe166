import { insert, flatten, type Less, type Point as Place, Point } from "./imports/trees.js";
import type { Set } from "./imports/again.js";
import { type Rune } from "rune";

const by_x: Less<Place> = (p: Place, q: Place): boolean => head(p) < head(q);
const places: Set<Place> = insert(by_x, insert(by_x, null, Point(2, 0)), Point(1, 5));
const no_runes: List<Rune> = null;
display_list(flatten(places));
const wrong: Set<Place> = insert(by_x, null, (x => x)(pair(1, "a")));

// $ run --variant extended --format short
// > list([1, 5], [2, 0])
// > [[1, 5], [[2, 0], null]]

// $ run --annotations deep --variant extended --format short
// > list([1, 5], [2, 0])
// ! Line 9: this initialiser must have type `Set<Place>`, but `tail(value.value)` is the string "a"
// exit 1
