export function area(side: number): number { return side * side; }
export function total(xs: List<number>): number { return accumulate((x, y) => x + y, 0, xs); }
export const label = (p: Pair<string, number>): string => head(p);
export function plain(x) { return x; }
