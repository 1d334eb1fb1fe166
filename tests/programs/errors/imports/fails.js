export function fail(x) {
    return x * 2;
}
