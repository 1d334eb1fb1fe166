//! Numeric loops: long ones in which an integer overflows, and tables of arithmetic near zero.
//!
//! They are for the optimiser: local variables whose ranges it must widen, reads that it may hoist
//! or share only if no alias is written, and indices that it may or may not prove to be in bounds.

use super::types::Type;
use super::{Generator, Role};
use crate::tree::{Node, block, expression, statement, text};

const ROUNDS: u32 = 40;
/// New values for the variable `@`. `~` is the loop's counter.
const STEPS: &[&str] = &[
    "@ + #n",
    "@ - #n",
    "@ + ~",
    "@ + @",
    "@ * 3 + 1",
    "@ * ~",
    "@ * -2",
    "@ * #k + #n",
    "-@",
    "(@ * #k + #n) % #k",
    "(@ * @) % #k",
    "@ % (~ - 3)",
    "math_floor(@ / 2)",
    "math_imul(@, #k) + ~",
    "@ % 2 === 0 ? @ / 2 : 3 * @ + 1",
    "@ > #k ? @ - #k : @ + #n",
    "math_max(@, #n)",
    "#n",
];
/// Indices into the array `@`. Some leave holes, and the last ones may fail.
const INDICES: &[&str] = &[
    "0",
    "1",
    "~ % 2",
    "~ % array_length(@)",
    "array_length(@) - 1",
    "math_floor(~ / 20)",
    "~",
    "~ + 1",
    "2 * ~",
    "array_length(@)",
    "~ / 2",
    "38 - ~",
];
/// How many of those are sure to hold a number.
const FILLED: usize = 6;

/// Operations on integers, several of which yield `-0` or NaN somewhere near zero.
const OPERATIONS: &[&str] = &[
    "# + #",
    "# - #",
    "# * #",
    "# * #",
    "# % #",
    "# % #",
    "# / #",
    "math_floor(# / #)",
    "math_trunc(# / #)",
    "math_round(# / #)",
    "math_ceil(# / #)",
    "math_max(#, #)",
    "math_min(#, #)",
    "math_imul(#, #)",
    "-# * #",
    "math_abs(#) - #",
    "math_sign(#) * #",
];
/// Where the rows of a table start.
const ORIGINS: &[i64] = &[-3, -2, -1, 0, 1, (1 << 31) - 2, -(1 << 31) - 1, (1 << 53) - 4];

/// The names in one kernel.
struct Kernel {
    variables: Vec<String>,
    /// Two parameters, which may be the same array.
    arrays: [String; 2],
    counter: String,
}

impl Generator {
    /// A function with a long loop, and two calls of it.
    pub(super) fn kernel(&mut self) -> Node {
        let (name, parameter, data) = (self.name("f"), self.name("x"), self.name("v"));
        let kernel = Kernel {
            variables: (0..2 + self.below(2)).map(|_| self.name("v")).collect(),
            arrays: [self.name("a"), self.name("a")],
            counter: self.name("i"),
        };
        let body = self.within(
            |at| (at.depth, at.result) = (0, Some(Type::Number)),
            |this| {
                this.bind(&parameter, &Type::Number, Role::Constant);
                this.kernel_body(&kernel)
            },
        );
        let [first, second] = &kernel.arrays;
        let declaration = format!("function {name}({parameter}, {first}, {second}) {{\n#\n}}");
        self.within(
            |at| at.depth = 0,
            |this| {
                let initial = this.pick(&["[#k, #k]", "[#k, #k, #k]", "pair(#k, #k)"]);
                let initial = this.form(initial, &Type::Number);
                let mut statements = vec![
                    statement(declaration, [body]),
                    statement(format!("const {data} = #;"), [initial]),
                ];
                for other in ["[1, 2]", &data] {
                    let call = this.form(&format!("{name}(#n, {data}, {other})"), &Type::Number);
                    statements.push(statement("display(#);", [call]));
                }
                statements.push(statement(format!("display({data});"), []));
                block(statements)
            },
        )
    }

    /// Shows an expression at each point of a small grid, whose ranges the optimiser knows exactly.
    pub(super) fn table(&mut self) -> Node {
        let counters = [self.name("i"), self.name("i")];
        let origins = [self.pick(ORIGINS), self.pick(&ORIGINS[..5])];
        let [rows, columns] = [0, 1].map(|axis| {
            let (i, first) = (&counters[axis], origins[axis]);
            format!("for (let {i} = {first}; {i} < {}; {i} = {i} + 1) {{", first + 4)
        });
        let value = self.arithmetic(&counters, 2);
        let body = block([statement("const r = #;\ndisplay(r === 0 ? 1 / r : r);", [value])]);
        statement(format!("{rows}\n{columns}\n#\n}}\n}}"), [body])
    }

    fn arithmetic(&mut self, counters: &[String; 2], depth: u32) -> Node {
        let operand = |this: &mut Self| match this.below(10) {
            0..=2 if depth > 0 => this.arithmetic(counters, depth - 1),
            3 | 4 => this.literal(&Type::Number),
            _ => text(this.pick(counters)),
        };
        if self.chance(15) {
            let relation = self.pick(&["<", "<=", ">", ">=", "===", "!=="]);
            return expression(format!("# {relation} # ? # : #"), [(); 4].map(|()| operand(self)));
        }
        let operands = [operand(self), operand(self)];
        expression(self.pick(OPERATIONS), operands)
    }

    fn kernel_body(&mut self, kernel: &Kernel) -> Node {
        let mut statements = Vec::new();
        for variable in &kernel.variables {
            let initial = if self.chance(70) {
                self.literal(&Type::Number)
            } else {
                self.atom(&Type::Number)
            };
            statements.push(statement(format!("let {variable} = #;"), [initial]));
            self.bind(variable, &Type::Number, Role::Variable);
        }
        let head = self.pick(&[
            "let @ = 0; @ < ?; @ = @ + 1",
            "let @ = 1; @ <= ?; @ = @ + 2",
            "let @ = ?; @ >= 0; @ = @ - 1",
            "let @ = 0; @ < math_min(#, ?); @ = @ + 1",
        ]);
        let head = head.replace('@', &kernel.counter).replace('?', &ROUNDS.to_string());
        let mut parts =
            if head.contains('#') { vec![self.atom(&Type::Number)] } else { Vec::new() };
        parts.push(self.repeated(ROUNDS, |this| {
            this.bind(&kernel.counter, &Type::Number, Role::Constant);
            block((0..2 + this.below(3)).map(|_| this.kernel_step(kernel)).collect::<Vec<_>>())
        }));
        statements.push(statement(format!("for ({head}) {{\n#\n}}"), parts));
        let results =
            kernel.variables.iter().flat_map(|name| [name.clone(), format!("1 / {name}")]);
        statements.push(statement(
            "return #;",
            [text(format!("list({})", results.collect::<Vec<_>>().join(", ")))],
        ));
        block(statements)
    }

    fn kernel_step(&mut self, kernel: &Kernel) -> Node {
        let (variable, array) = (self.pick(&kernel.variables), self.pick(&kernel.arrays));
        let reach = if self.chance(90) { INDICES.len() - 2 } else { INDICES.len() };
        let at = self.below(reach);
        let element =
            format!("{array}[{}]", INDICES[at].replace('@', &array).replace('~', &kernel.counter));
        let step = match self.below(10) {
            0 | 1 => statement(format!("{element} = #;"), [self.expression(&Type::Number)]),
            2 | 3 => {
                let may_be_hole = at >= FILLED || INDICES[at].contains('@');
                let read = if may_be_hole { "is_undefined(@) ? 1 : @" } else { "@" };
                let sum =
                    expression(format!("{variable} + #"), [text(read.replace('@', &element))]);
                statement(format!("{variable} = #;"), [sum])
            }
            _ => {
                let form = self.pick(STEPS).replace('@', &variable).replace('~', &kernel.counter);
                let value = self.within(|at| at.depth = 1, |this| this.form(&form, &Type::Number));
                statement(format!("{variable} = #;"), [value])
            }
        };
        if self.chance(25) {
            return statement("if (#) {\n#\n}", [self.atom(&Type::Boolean), block([step])]);
        }
        step
    }
}
