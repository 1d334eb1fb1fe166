//! Types in the specification's notation: `(number, T1 -> A2) -> bool`.

use std::fmt::Write;

use super::constraints::{Base, Constraints, Shape, Type};

/// A type can be exponentially larger than its program, so printing stops at this many bytes.
const LONGEST: usize = 2000;

/// Prints types, and gives a variable the same number in all of them.
pub struct Printer<'c> {
    constraints: &'c Constraints,
    variables: Vec<Type>,
    text: String,
}

impl<'c> Printer<'c> {
    /// A printer that has met no variable.
    pub fn new(constraints: &'c Constraints) -> Self {
        Self { constraints, variables: Vec::new(), text: String::new() }
    }

    /// The text of `Σ(ty)`.
    pub fn print(&mut self, ty: Type) -> String {
        self.write(ty);
        std::mem::take(&mut self.text)
    }

    fn write(&mut self, ty: Type) {
        if self.text.len() > LONGEST {
            return self.text.push('…');
        }
        let constraints = self.constraints;
        match constraints.shape(ty) {
            Shape::Base(Base::Number) => self.text += "number",
            Shape::Base(Base::Bool) => self.text += "bool",
            Shape::Base(Base::String) => self.text += "string",
            Shape::Base(Base::Undefined) => self.text += "undefined",
            &Shape::Variable { addable, .. } | &Shape::Quantified { addable } => {
                let variable = constraints.resolve(ty);
                let known = self.variables.iter().position(|&known| known == variable);
                let index = known.unwrap_or_else(|| {
                    self.variables.push(variable);
                    self.variables.len() - 1
                });
                _ = write!(self.text, "{}{}", if addable { 'A' } else { 'T' }, index + 1);
            }
            Shape::Function(parameters, result) => {
                match parameters[..] {
                    [only] if !matches!(constraints.shape(only), Shape::Function(..)) => {
                        self.write(only);
                    }
                    _ => {
                        self.text.push('(');
                        for (index, &parameter) in parameters.iter().enumerate() {
                            self.text += if index == 0 { "" } else { ", " };
                            self.write(parameter);
                        }
                        self.text.push(')');
                    }
                }
                self.text += " -> ";
                self.write(*result);
            }
            &Shape::Equal(other) => self.write(other),
        }
    }
}
