// Code 8 in Table 1 of Revisiting Occurrence Typing: recursive record types.
type Document = { nodeType: 9 };
type Element = { nodeType: 1, childNodes: NodeList };
type Text = { nodeType: 3, isElementContentWhiteSpace: boolean };
type Node = Document | Element | Text;
type NodeList = null | Pair<Node, NodeList>;
const is_empty_node = (x: Node) =>
    x.nodeType === 9 ? false
    : x.nodeType === 3 ? x.isElementContentWhiteSpace
    : is_null(x.childNodes) ? true : false;

// $ types --analysis occurrence --variant extended
// > is_empty_node: ((x: Document | { nodeType: 1, childNodes: Pair<Node, NodeList> }) => false) & ((x: Text) => boolean) & ((x: { nodeType: 1, childNodes: null }) => true)

// $ check --strict --analysis occurrence --variant extended --format short
