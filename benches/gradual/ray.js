// A ray tracer whose vectors are pairs and whose shapes are tagged: in the manner of Grift's ray.
const SIZE: number = 1000; // small: 12
type Vector = Pair<number, Pair<number, number>>;
type Ray = Pair<Vector, Vector>; // an origin and a direction
type Surface = Pair<Vector, number>; // a colour, and how much it reflects
type Geometry = Pair<"sphere", Pair<Vector, number>> | Pair<"floor", number>;
type Shape = Pair<Geometry, Surface>;
type Hit = Pair<number, Shape>;
type Scene = Pair<Shape[], Vector[]>; // shapes and lights
// module: vectors
function vector(x: number, y: number, z: number): Vector { return pair(x, pair(y, z)); }
function x_of(v: Vector): number { return head(v); }
function y_of(v: Vector): number { return head(tail(v)); }
function z_of(v: Vector): number { return tail(tail(v)); }
function plus(u: Vector, v: Vector): Vector { return vector(x_of(u) + x_of(v), y_of(u) + y_of(v), z_of(u) + z_of(v)); }
function minus(u: Vector, v: Vector): Vector { return vector(x_of(u) - x_of(v), y_of(u) - y_of(v), z_of(u) - z_of(v)); }
function times(k: number, v: Vector): Vector { return vector(k * x_of(v), k * y_of(v), k * z_of(v)); }
function dot(u: Vector, v: Vector): number { return x_of(u) * x_of(v) + y_of(u) * y_of(v) + z_of(u) * z_of(v); }
function unit(v: Vector): Vector { return times(1 / math_sqrt(dot(v, v)), v); }
// module: shapes
function sphere(centre: Vector, radius: number, surface: Surface): Shape { return pair(pair("sphere", pair(centre, radius)), surface); }
function floor(height: number, surface: Surface): Shape { return pair(pair("floor", height), surface); }
function surface_of(s: Shape): Surface { return tail(s); }
function sphere_distance(centre: Vector, radius: number, r: Ray): number {
    const to_centre: Vector = minus(centre, head(r));
    const along: number = dot(to_centre, tail(r));
    const inside: number = radius * radius - dot(to_centre, to_centre) + along * along;
    return inside < 0 ? -1 : along - math_sqrt(inside);
}
// A distance that is not positive is a miss.
function distance(s: Shape, r: Ray): number {
    const g: Geometry = head(s);
    return head(g) === "sphere" ? sphere_distance(head(tail(g)), tail(tail(g)), r) : (tail(g) - y_of(head(r))) / y_of(tail(r));
}
function normal(s: Shape, at: Vector): Vector {
    const g: Geometry = head(s);
    return head(g) === "sphere" ? unit(minus(at, head(tail(g)))) : vector(0, 1, 0);
}
// module: tracer
const NEAR: number = 0.001;
function ray(origin: Vector, direction: Vector): Ray { return pair(origin, direction); }
function first_hit(shapes: Shape[], r: Ray): Hit | null {
    let nearest: number = -1;
    let least: number = 1000000;
    for (let i: number = 0; i < array_length(shapes); i = i + 1) {
        const d: number = distance(shapes[i], r);
        if (d > NEAR && d < least) {
            nearest = i;
            least = d;
        }
    }
    return nearest < 0 ? null : pair(least, shapes[nearest]);
}
function brightness(scene: Scene, at: Vector, outwards: Vector): number {
    const lights: Vector[] = tail(scene);
    let sum: number = 0.1;
    for (let i: number = 0; i < array_length(lights); i = i + 1) {
        const to_light: Vector = unit(minus(lights[i], at));
        if (is_null(first_hit(head(scene), ray(at, to_light)))) {
            sum = sum + math_max(0, dot(to_light, outwards)) / array_length(lights);
        }
    }
    return sum;
}
function shade(scene: Scene, r: Ray, hit: Hit, bounces: number): Vector {
    const at: Vector = plus(head(r), times(head(hit), tail(r)));
    const outwards: Vector = normal(tail(hit), at);
    const surface: Surface = surface_of(tail(hit));
    const own: Vector = times(brightness(scene, at, outwards), head(surface));
    if (bounces === 0 || tail(surface) === 0) {
        return own;
    }
    const mirrored: Ray = ray(at, minus(tail(r), times(2 * dot(tail(r), outwards), outwards)));
    return plus(times(1 - tail(surface), own), times(tail(surface), trace(scene, mirrored, bounces - 1)));
}
function trace(scene: Scene, r: Ray, bounces: number): Vector {
    const hit: Hit | null = first_hit(head(scene), r);
    return is_null(hit) ? vector(0.2, 0.3, 0.5) : shade(scene, r, hit, bounces);
}
// module: scene
const PALETTE: number[] = [0.9, 0.2, 0.4, 0.7, 0.1];
function colour(n: number): Vector { return vector(PALETTE[n % 5], PALETTE[(n + 1) % 5], PALETTE[(n + 3) % 5]); }
function build_scene(): Scene {
    const shapes: Shape[] = [floor(-1, pair(colour(0), 0))];
    for (let i: number = 0; i < 12; i = i + 1) {
        const centre: Vector = vector(i % 4 * 2 - 3, i % 3 * 0.4, 6 + 2 * math_floor(i / 4));
        shapes[array_length(shapes)] = sphere(centre, 0.8, pair(colour(i), i % 2 * 0.5));
    }
    return pair(shapes, [vector(-6, 9, 0), vector(7, 5, 2)]);
}
// module: main
function render(scene: Scene, size: number): number {
    const eye: Vector = vector(0, 1.5, 0);
    let sum: number = 0;
    for (let row: number = 0; row < size; row = row + 1) {
        for (let column: number = 0; column < size; column = column + 1) {
            const pixel: Vector = trace(scene, ray(eye, unit(vector(column / size - 0.5, 0.3 - row / size, 1))), 3);
            sum = (sum * 3 + math_floor(255 * (x_of(pixel) + y_of(pixel) + z_of(pixel)))) % 1000003;
        }
    }
    return sum;
}
display(render(build_scene(), SIZE));
