// A latent proposition may speak of a constant that the function captures.
function doubled(x: unknown): number {
    const is_usable = () => is_number(x);
    return is_usable() ? x * 2 : 0;
}
doubled(2) + doubled("a");

// $ check --strict --analysis logical --variant extended

// $ run --variant extended
// > 4
