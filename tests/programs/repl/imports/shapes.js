import { pi } from "./pi.js";
export function area(r) { return pi * r * r; }
display("loaded");
