//! Prints types as they are written. A long type is cut short, since sharing can make it huge.

use castoff_core::Annotation::{
    self, Alias, Any, Array, Boolean, Function, Intersection, List, Literal, Never, Not, Number,
    Pair, Record, Tuple, Union, Unknown, Void,
};
use castoff_core::Signature;

use super::types::Form::{self, Plain};
use super::types::{Type, Types};

/// About two lines of a message.
const LONGEST: usize = 160;

impl Types {
    pub fn show(&self, ty: Type) -> String {
        let mut printer = Printer { types: self, out: String::new() };
        printer.ty(ty);
        let mut text = printer.out;
        if text.len() > LONGEST {
            text.replace_range(text.floor_char_boundary(LONGEST).., "...");
        }
        text
    }
}

struct Printer<'a> {
    types: &'a Types,
    out: String,
}

impl Printer<'_> {
    fn each<T: Copy>(
        &mut self,
        open: &str,
        items: &[T],
        between: &str,
        close: &str,
        print: impl Fn(&mut Self, T),
    ) {
        self.out.push_str(open);
        for (index, &item) in items.iter().take(LONGEST).enumerate() {
            self.out.push_str(if index > 0 { between } else { "" });
            print(self, item);
        }
        self.out.push_str(close);
    }

    fn applied(&mut self, name: &str, arguments: &[Type]) {
        self.out.push_str(name);
        if !arguments.is_empty() {
            self.each("<", arguments, ", ", ">", Self::ty);
        }
    }

    fn enclosed(&mut self, ty: Type, parenthesised: bool) {
        let (open, close) = if parenthesised { ("(", ")") } else { ("", "") };
        self.each(open, &[ty], "", close, Self::ty);
    }

    fn tight(&mut self, ty: Type) {
        let loose = matches!(
            self.types.form(ty),
            Plain(Function(_) | Union(_) | Intersection(_)) | Form::Variadic(..)
        );
        self.enclosed(ty, loose);
    }

    /// Types do not keep the names of parameters, so these are numbered.
    fn arrow(&mut self, arrow: &Signature, rest: Option<Type>) {
        let parameters: Vec<_> = arrow.parameters.iter().zip(1..).take(LONGEST).collect();
        self.each("(", &parameters, ", ", "", |printer, (&ty, number)| {
            printer.out.push_str(&format!("x{number}: "));
            printer.ty(ty);
        });
        if let Some(rest) = rest {
            let open = if parameters.is_empty() { "...xs: " } else { ", ...xs: " };
            self.each(open, &[rest], "", "[]", Self::tight);
        }
        self.each(") => ", &[arrow.result], "", "", Self::ty);
    }

    fn ty(&mut self, ty: Type) {
        let types = self.types;
        match types.form(ty) {
            _ if self.out.len() > LONGEST => {}
            form if form.parameter().is_some() => self.out.push_str("any"),
            Plain(Any) => self.out.push_str("any"),
            Plain(Unknown) => self.out.push_str("unknown"),
            Plain(Never) => self.out.push_str("never"),
            Plain(Void) => self.out.push_str("void"),
            Plain(Boolean) => self.out.push_str("boolean"),
            Plain(Number) => self.out.push_str("number"),
            Plain(Annotation::String) => self.out.push_str("string"),
            Plain(Literal(value)) => self.out += &value.display(&types.strings).to_string(),
            Plain(Alias { name, .. }) | Form::Variable(_, name, _) => self.out.push_str(name),
            Plain(Pair(head, tail)) => self.applied("Pair", &[*head, *tail]),
            Plain(List(element)) => self.applied("List", &[*element]),
            Form::Stream(element) => self.applied("Stream", &[*element]),
            Plain(Not(part)) => self.applied("Not", &[*part]),
            Form::Alias(alias, arguments) => self.applied(&types.aliases[*alias].name, arguments),
            Plain(Array(element)) => self.each("", &[*element], "", "[]", Self::tight),
            Plain(Tuple(parts)) => self.each("[", parts, ", ", "]", Self::ty),
            Plain(Intersection(parts)) => self.each("", parts, " & ", "", Self::tight),
            Plain(Union(parts)) => self.each("", parts, " | ", "", |printer, part| {
                printer.enclosed(part, types.form(part).arrow().is_some());
            }),
            Plain(Function(fixed)) => self.arrow(fixed, None),
            Form::Variadic(fixed, rest) => self.arrow(fixed, Some(*rest)),
            Plain(Record(fields)) | Form::Exact(fields) if fields.is_empty() => {
                self.out.push_str("{}")
            }
            Plain(Record(fields)) | Form::Exact(fields) => {
                self.each("{ ", fields, ", ", " }", |printer, field| {
                    printer.out.push_str(&types.strings.text(field.name));
                    printer.out.push_str(if field.optional { "?: " } else { ": " });
                    printer.ty(field.annotation);
                })
            }
        }
    }
}
