import type { Tree } from "./trees.js";
export type { Tree as Set };
