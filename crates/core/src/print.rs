//! The text form of the core language, which looks like Source with its casts written out.
//!
//! `<number>(x)` is a cast, and `<removed number>(x)` one that cannot fail. `early x` is a use that
//! may come before the definition. Where two variables share a name, the later gets a number.

use std::fmt::{self, Display, Formatter, Result};

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::*;

/// Deeper blocks are indented no further, which keeps the text linear in the program.
const MAX_INDENT: usize = 40;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.display_with(&Facts::default()).fmt(f)
    }
}

impl Program {
    /// The text form, with the casts that `facts` removes marked.
    pub fn display_with(&self, facts: &Facts) -> impl Display {
        fmt::from_fn(move |f| {
            let mut printer =
                Printer { program: self, facts, namesakes: self.namesakes(), f, depth: 0 };
            self.functions[self.main].body.iter().try_for_each(|statement| printer.line(statement))
        })
    }

    /// For each variable, how many earlier ones have its name.
    fn namesakes(&self) -> SecondaryMap<VarId, u32> {
        let (mut namesakes, mut counts) = (SecondaryMap::new(), FxHashMap::default());
        for (id, variable) in self.variables.iter() {
            let count = counts.entry(&variable.name).or_insert(0);
            namesakes[id] = *count;
            *count += 1;
        }
        namesakes
    }
}

impl Target {
    /// What the cast expects, such as `number | pair`.
    pub fn display(&self, strings: &Strings) -> impl Display {
        fmt::from_fn(move |f| {
            let Shape { kinds, pairs, literals } = match self {
                Self::Shape(shape) => shape,
                Self::LikeLeft => return f.write_str("like the left"),
                Self::Callable => return f.write_str("function"),
            };
            // To a program, every pair is an array.
            let named =
                if kinds.contains(Kinds::INDEXABLE) { *kinds - Kinds::PAIR } else { *kinds };
            let mut parts: Vec<String> =
                literals.iter().map(|value| value.display(strings).to_string()).collect();
            if *pairs {
                parts.push("pair".to_owned());
            }
            if parts.is_empty() || !named.is_empty() {
                parts.push(named.to_string());
            }
            f.write_str(&parts.join(" | "))
        })
    }
}

struct Printer<'a, 'f> {
    program: &'a Program,
    facts: &'a Facts,
    namesakes: SecondaryMap<VarId, u32>,
    f: &'a mut Formatter<'f>,
    depth: usize,
}

impl Printer<'_, '_> {
    fn text(&mut self, text: &str) -> Result {
        self.f.write_str(text)
    }

    fn indent(&mut self) -> Result {
        write!(self.f, "{:1$}", "", 4 * self.depth.min(MAX_INDENT))
    }

    fn after(&mut self, prefix: &str, expr: ExprId) -> Result {
        self.text(prefix)?;
        self.expr(expr)
    }

    fn commas<T: Copy>(&mut self, items: &[T], print: impl Fn(&mut Self, T) -> Result) -> Result {
        items.iter().enumerate().try_for_each(|(index, &item)| {
            self.text(if index > 0 { ", " } else { "" })?;
            print(self, item)
        })
    }

    fn variable(&mut self, variable: VarId, early: bool) -> Result {
        self.text(if early { "early " } else { "" })?;
        self.f.write_str(&self.program.variables[variable].name)?;
        match self.namesakes[variable] {
            0 => Ok(()),
            count => write!(self.f, "#{count}"),
        }
    }

    fn block(&mut self, block: &[Statement]) -> Result {
        if block.is_empty() {
            return self.text("{}");
        }
        self.text("{\n")?;
        self.depth += 1;
        block.iter().try_for_each(|statement| self.line(statement))?;
        self.depth -= 1;
        self.indent()?;
        self.text("}")
    }

    fn line(&mut self, statement: &Statement) -> Result {
        self.indent()?;
        self.statement(statement)?;
        self.text("\n")
    }

    fn statement(&mut self, statement: &Statement) -> Result {
        match statement {
            Statement::Define(variable, value) => {
                self.text("define ")?;
                self.variable(*variable, false)?;
                self.after(" = ", *value)?;
            }
            Statement::Expression(value) => self.expr(*value)?,
            Statement::Return(value) => self.after("return ", *value)?,
            Statement::Break => self.text("break")?,
            Statement::Continue => self.text("continue")?,
            Statement::Block(body) => return self.block(body),
            Statement::If { test, then, otherwise } => {
                self.after("if (", *test)?;
                self.text(") ")?;
                self.block(then)?;
                return match &otherwise[..] {
                    [] => Ok(()),
                    [chained @ Statement::If { .. }] => {
                        self.text(" else ").and_then(|()| self.statement(chained))
                    }
                    _ => self.text(" else ").and_then(|()| self.block(otherwise)),
                };
            }
            Statement::Loop { test, body, update } => {
                self.after("loop (", *test)?;
                update.iter().try_for_each(|&update| self.after("; ", update))?;
                self.text(") ")?;
                return self.block(body);
            }
        }
        self.text(";")
    }

    fn under(&mut self, cast: Option<CastId>, print: impl FnOnce(&mut Self) -> Result) -> Result {
        let Some(cast) = cast else { return print(self) };
        let removed = if self.facts.removed.contains(cast) { "removed " } else { "" };
        write!(
            self.f,
            "<{removed}{}>(",
            self.program.casts[cast].target.display(&self.program.strings)
        )?;
        print(self)?;
        self.text(")")
    }

    fn operand(&mut self, Operand { value, cast }: Operand) -> Result {
        self.under(cast, |printer| printer.expr(value))
    }

    fn expr(&mut self, id: ExprId) -> Result {
        match self.program.exprs[id].kind {
            ExprKind::Literal(literal) => literal.display(&self.program.strings).fmt(self.f),
            ExprKind::Read { variable, early } => self.variable(variable, early),
            ExprKind::Assign { variable, early, value } => {
                self.text("(")?;
                self.variable(variable, early)?;
                self.after(" = ", value)?;
                self.text(")")
            }
            ExprKind::Lambda(function) => self.lambda(&self.program.functions[function]),
            ExprKind::Call { callee, ref arguments, cast } => {
                self.operand(Operand { value: callee, cast: Some(cast) })?;
                self.text("(")?;
                self.commas(arguments, |printer, argument| {
                    printer.after(if argument.spread { "..." } else { "" }, argument.value)
                })?;
                self.text(")")
            }
            ExprKind::Primitive { primitive, ref operands } => self.primitive(primitive, operands),
            ExprKind::If { test, then, otherwise, form } => {
                self.after("(", test)?;
                match form {
                    Conditional::And => self.after(" && ", then),
                    Conditional::Or => self.after(" || ", otherwise),
                    Conditional::Ternary => {
                        self.after(" ? ", then).and_then(|()| self.after(" : ", otherwise))
                    }
                }?;
                self.text(")")
            }
            ExprKind::Cast { value, cast } => self.operand(Operand { value, cast: Some(cast) }),
        }
    }

    fn lambda(&mut self, function: &Function) -> Result {
        self.text("(")?;
        self.commas(&function.parameters, |printer, parameter| {
            printer.under(parameter.cast, |printer| printer.variable(parameter.variable, false))
        })?;
        if let Some(rest) = function.rest {
            self.text(if function.parameters.is_empty() { "..." } else { ", ..." })?;
            self.variable(rest, false)?;
        }
        self.text(") => ")?;
        self.block(&function.body)
    }

    /// Writes each operand between two of the pieces of text that make up the primitive's syntax.
    fn primitive(&mut self, primitive: Primitive, operands: &[Operand]) -> Result {
        let Description { name, chapter, .. } = primitive.describe();
        let field = |field| self.program.strings.text(field);
        let template = match primitive {
            Primitive::ArrayGet => "@[@]".to_owned(),
            Primitive::ArraySet => "(@[@] = @)".to_owned(),
            Primitive::MakeArray => format!("[{}]", vec!["@"; operands.len()].join(", ")),
            Primitive::EmptyRecord => "{}".to_owned(),
            Primitive::WithField(name) => format!("{{ ...@, {}: @ }}", field(name)),
            Primitive::WithoutField(name) => format!("{{ ...@, delete {} }}", field(name)),
            Primitive::Field(name) => format!("@.{}", field(name)),
            Primitive::Negate | Primitive::Not => format!("{name}@"),
            _ if chapter.is_none() && operands.len() == 2 => format!("(@ {name} @)"),
            _ => format!("{name}({})", vec!["@"; operands.len()].join(", ")),
        };
        let mut operands = operands.iter();
        template.split('@').try_for_each(|piece| {
            self.text(piece)?;
            operands.next().map_or(Ok(()), |&operand| self.operand(operand))
        })
    }
}
