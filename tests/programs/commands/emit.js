-x;

// $ emit tokens
// > 1:1      Minus           -
// > 1:2      Name            x
// > 1:3      Semicolon       ;

// $ emit ast
// > ExpressionStatement
// >   Unary -
// >     Name x
