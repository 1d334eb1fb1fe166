// A search tree that is changed in place: insertions, rotations and look-ups.
const SIZE = 400000; // small: 400
function make_node(key) {
    return pair(key, pair(null, null));
}
function key_of(node) {
    return head(node);
}
function left(node) {
    return head(tail(node));
}
function right(node) {
    return tail(tail(node));
}
function rotate_right(node) {
    const top = left(node);
    set_head(tail(node), right(top));
    set_tail(tail(top), node);
    return top;
}
function rotate_left(node) {
    const top = right(node);
    set_tail(tail(node), left(top));
    set_head(tail(top), node);
    return top;
}
function insert_at_root(node, key) {
    if (is_null(node)) {
        return make_node(key);
    } else if (key < key_of(node)) {
        set_head(tail(node), insert_at_root(left(node), key));
        return rotate_right(node);
    } else if (key > key_of(node)) {
        set_tail(tail(node), insert_at_root(right(node), key));
        return rotate_left(node);
    } else {
        return node;
    }
}
function depth_of(node, key) {
    return is_null(node) || key === key_of(node) ? 0
         : 1 + depth_of(key < key_of(node) ? left(node) : right(node), key);
}
let root = null;
let seed = 7;
let total = 0;
for (let i = 0; i < SIZE; i = i + 1) {
    seed = seed * 48271 % 2147483647;
    root = insert_at_root(root, seed % 30011);
    total = total + depth_of(root, i % 30011);
}
display(total);
