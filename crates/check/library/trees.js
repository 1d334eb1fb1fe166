// The types of parse trees, as the appendix of Source §4 Typed names them. `$Node1<Tag, A>` is the
// list of a tag and one part.

type $Node0<Tag> = Pair<Tag, null>;
type $Node1<Tag, A> = Pair<Tag, Pair<A, null>>;
type $Node2<Tag, A, B> = Pair<Tag, $Node1<A, B>>;
type $Node3<Tag, A, B, C> = Pair<Tag, $Node2<A, B, C>>;
type $Node4<Tag, A, B, C, D> = Pair<Tag, $Node3<A, B, C, D>>;

type Program = $Node1<"sequence", List<Statement>>;
type Block = $Node1<"block", Program>;
type Parameters = List<Name>;

type Statement = Expression | Block | ConditionalStatement | ReturnStatement
    | ConstantDeclaration | VariableDeclaration | FunctionDeclaration
    | WhileLoop | ForLoop | BreakStatement | ContinueStatement;

type ConditionalStatement = $Node3<"conditional_statement", Expression, Block, Block | ConditionalStatement>;
type ReturnStatement = $Node1<"return_statement", Expression>;
type ConstantDeclaration = $Node2<"constant_declaration", Name, Expression>;
type VariableDeclaration = $Node2<"variable_declaration", Name, Expression>;
type FunctionDeclaration = $Node3<"function_declaration", Name, Parameters, Block>;
type WhileLoop = $Node2<"while_loop", Expression, Block>;
type ForLoop = $Node4<"for_loop", Expression | VariableDeclaration, Expression, Expression, Block>;
type BreakStatement = $Node0<"break_statement">;
type ContinueStatement = $Node0<"continue_statement">;

type Expression = Name | Literal | Application | LambdaExpression | ConditionalExpression
    | UnaryOperatorCombination | BinaryOperatorCombination | LogicalComposition
    | Assignment | ArrayExpression | ObjectAccess | ObjectAssignment;

type Name = $Node1<"name", string>;
type Literal = $Node1<"literal", null | boolean | number | string>;
type Application = $Node2<"application", Expression, List<Expression>>;
type LambdaExpression = $Node2<"lambda_expression", Parameters, Statement>;
type ConditionalExpression = $Node3<"conditional_expression", Expression, Expression, Expression>;
type UnaryOperatorCombination = $Node2<"unary_operator_combination", UnaryOperator, Expression>;
type BinaryOperatorCombination = $Node3<"binary_operator_combination", BinaryOperator, Expression, Expression>;
type LogicalComposition = $Node3<"logical_composition", LogicalOperator, Expression, Expression>;
type Assignment = $Node2<"assignment", Name, Expression>;
type ArrayExpression = $Node1<"array_expression", List<Expression>>;
type ObjectAccess = $Node2<"object_access", Expression, Expression>;
type ObjectAssignment = $Node2<"object_assignment", ObjectAccess, Expression>;

type UnaryOperator = "-unary" | "!";
type BinaryOperator = "===" | "!==" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "/" | "%";
type LogicalOperator = "||" | "&&";
