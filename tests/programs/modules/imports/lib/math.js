export function square(x) { return x * x; }
export const base = display(3);
