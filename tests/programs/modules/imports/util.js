import { base } from "./lib/math.js";
export const twice = f => x => f(f(x)) + base;
