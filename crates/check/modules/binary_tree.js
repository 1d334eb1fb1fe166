// Binary trees: `null`, or a list of an entry and two trees.

/// The tree with no entry, which is `null`.
function make_empty_tree(): BinaryTree { return null; }
/// Whether `x` is the tree with no entry.
function is_empty_tree(x: any): boolean { return is_null(x); }

/// Whether `x` is a binary tree, all the way down.
function is_tree(x: any): boolean {
    if (!is_pair(x)) {
        return is_null(x);
    }
    const from_left: any = tail(x);
    const from_right: any = is_pair(from_left) ? tail(from_left) : null;
    return is_pair(from_left) && is_pair(from_right) && is_null(tail(from_right))
        && is_tree(head(from_left)) && is_tree(head(from_right));
}

function $tree(name: string, wanted: string, x: any): BinaryTree {
    return is_tree(x) ? x : $refuse(name, wanted, x);
}

/// A tree with `value` as its entry, and these two branches.
function make_tree(value: any, left: BinaryTree, right: BinaryTree): BinaryTree {
    return list(value,
        $tree("make_tree", "a tree as its left branch", left),
        $tree("make_tree", "a tree as its right branch", right));
}

function $node(name: string, x: any): Pair<any, any> {
    return is_pair(x) && is_tree(x) ? x : $refuse(name, "a tree that is not empty", x);
}

/// The value at the root of a tree.
function entry(tree: BinaryTree): any { return head($node("entry", tree)); }
/// The left subtree of a tree.
function left_branch(tree: BinaryTree): BinaryTree { return head(tail($node("left_branch", tree))); }
/// The right subtree of a tree.
function right_branch(tree: BinaryTree): BinaryTree { return head(tail(tail($node("right_branch", tree)))); }
