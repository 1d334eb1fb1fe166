export type Tree<T> = null | { left: Tree<T>, value: T, right: Tree<T> };
type Order<T> = (a: T, b: T) => boolean;
type Point = Pair<number, number>;
const Point = (x: number, y: number): Point => pair(x, y);
export { type Order as Less, type Point, Point };

export function insert<T>(less: Order<T>, tree: Tree<T>, value: T): Tree<T> {
    return is_null(tree)
        ? { left: null, value, right: null }
        : less(value, tree.value)
        ? { ...tree, left: insert(less, tree.left, value) }
        : { ...tree, right: insert(less, tree.right, value) };
}

export function flatten<T>(tree: Tree<T>): List<T> {
    return is_null(tree) ? null : append(flatten(tree.left), pair(tree.value, flatten(tree.right)));
}
