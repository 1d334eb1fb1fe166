//! Gives meaning to types as they are written: names, type parameters and aliases.
//!
//! A faulty type is reported and read as `any`, so it causes no further error.

use castoff_core::{self as core, Annotation, Field, Signature, TypePredicate};
use castoff_source::{Chapter, Diagnostic, Span};
use castoff_syntax::ast::{
    self, Ast, Literal, Name, Parameter, Statement, StatementId, Symbol, TypeId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::contractive::{Fault, faulty_aliases};
use super::types::Form::Plain;
use super::types::{Alias, AliasId, Arrow, Basic, Form, Type, Types};
use super::{Step, counted};
use crate::{library, suggest};

pub type AliasScope = FxHashMap<Symbol, AliasId>;

/// When a predeclared type is available.
#[derive(Clone, Copy)]
enum Since {
    Chapter(Chapter),
    Extended,
}

/// A type that needs no declaration.
struct Predeclared {
    name: &'static str,
    since: Since,
    parameters: usize,
    form: fn(&[Type]) -> Form,
}

const fn predeclared(
    name: &'static str,
    since: Since,
    parameters: usize,
    form: fn(&[Type]) -> Form,
) -> Predeclared {
    Predeclared { name, since, parameters, form }
}

const ALWAYS: Since = Since::Chapter(Chapter::One);

const PREDECLARED: [Predeclared; 12] = [
    predeclared("any", ALWAYS, 0, |_| Plain(Annotation::Any)),
    predeclared("void", ALWAYS, 0, |_| Plain(Annotation::Void)),
    predeclared("undefined", ALWAYS, 0, |_| Plain(Annotation::Literal(core::Literal::Undefined))),
    predeclared("boolean", ALWAYS, 0, |_| Plain(Annotation::Boolean)),
    predeclared("number", ALWAYS, 0, |_| Plain(Annotation::Number)),
    predeclared("string", ALWAYS, 0, |_| Plain(Annotation::String)),
    predeclared("Pair", Since::Chapter(Chapter::Two), 2, |parts| {
        Plain(Annotation::Pair(parts[0], parts[1]))
    }),
    predeclared("List", Since::Chapter(Chapter::Two), 1, |parts| Plain(Annotation::List(parts[0]))),
    predeclared("Stream", Since::Chapter(Chapter::Three), 1, |parts| Form::Stream(parts[0])),
    predeclared("unknown", Since::Extended, 0, |_| Plain(Annotation::Unknown)),
    predeclared("never", Since::Extended, 0, |_| Plain(Annotation::Never)),
    predeclared("Not", Since::Extended, 1, |parts| Plain(Annotation::Not(parts[0]))),
];

/// Reads the types of one file.
pub struct Reader<'a> {
    pub ast: &'a Ast,
    pub types: &'a mut Types,
    pub errors: &'a mut Vec<Diagnostic>,
    pub chapter: Chapter,
    pub extended: bool,
    pub in_library: bool,
    /// The file's aliases, and those of the library, which the file's hide.
    pub scopes: [&'a AliasScope; 2],
    /// Those of the alias or the library function that is being read.
    pub type_parameters: &'a [Name],
    /// Those of the user's functions round the type, the outermost first.
    pub variables: &'a [Name],
    /// Those of the generic function types round it.
    pub dynamic: &'a [Name],
}

impl<'a> Reader<'a> {
    pub fn for_library(
        ast: &'a Ast,
        types: &'a mut Types,
        trees: &'a AliasScope,
        errors: &'a mut Vec<Diagnostic>,
    ) -> Self {
        let (chapter, scopes) = (Chapter::Four, [trees; 2]);
        Self {
            ast,
            types,
            errors,
            chapter,
            extended: false,
            in_library: true,
            scopes,
            type_parameters: &[],
            variables: &[],
            dynamic: &[],
        }
    }

    fn fail(&mut self, span: Span, message: String, help: Option<String>) -> Type {
        self.errors.push(Diagnostic { help, ..Diagnostic::error(span, message) });
        Type::ANY
    }

    fn available(&self) -> impl Iterator<Item = &'static Predeclared> {
        PREDECLARED.iter().filter(|predeclared| match predeclared.since {
            Since::Chapter(chapter) => chapter <= self.chapter,
            Since::Extended => self.extended,
        })
    }

    /// Whether `name` may be declared: it is not predeclared, nor among those `taken`.
    fn is_free(&mut self, name: Name, taken: &mut FxHashSet<Symbol>) -> bool {
        let spelling = self.ast.spelling(name.symbol);
        let problem = if self.available().any(|predeclared| predeclared.name == spelling) {
            "is predeclared"
        } else if taken.insert(name.symbol) {
            return true;
        } else {
            "is declared twice"
        };
        self.fail(
            name.span,
            format!("the type `{spelling}` {problem}"),
            Some("choose another name".to_owned()),
        );
        false
    }

    /// Reports each type parameter whose name is not free.
    pub fn check_parameters(&mut self, parameters: &[Name]) {
        let mut taken = FxHashSet::default();
        for &parameter in parameters {
            self.is_free(parameter, &mut taken);
        }
    }

    /// `scope` with the aliases of a file added, and those that it has `imported`. They may mention
    /// one another in any order.
    pub fn declare_aliases(
        &mut self,
        file: &[StatementId],
        imported: &[(Name, AliasId)],
        mut scope: AliasScope,
    ) -> AliasScope {
        let (ast, mut taken, mut declared) = (self.ast, FxHashSet::default(), Vec::new());
        for &(name, alias) in imported {
            if self.is_free(name, &mut taken) {
                scope.insert(name.symbol, alias);
            }
        }
        for &statement in file {
            if let Statement::Alias(name, parameters, meaning) = ast.unexported(statement)
                && self.is_free(*name, &mut taken)
            {
                let alias = Alias {
                    name: ast.spelling(name.symbol).to_owned(),
                    parameters: parameters.len(),
                    meaning: Type::ANY,
                    is_tree: false,
                };
                let id = self.types.aliases.push(alias);
                scope.insert(name.symbol, id);
                declared.push((id, *name, parameters, *meaning));
            }
        }
        for &(id, _, type_parameters, meaning) in &declared {
            self.check_parameters(type_parameters);
            let (types, errors, scopes) =
                (&mut *self.types, &mut *self.errors, [&scope, self.scopes[1]]);
            let meaning = Reader { types, errors, scopes, type_parameters, ..*self }.read(meaning);
            self.types.aliases[id].meaning = meaning;
        }
        // A use of a name that is declared twice may mean either type.
        let mut seen = FxHashSet::default();
        for &statement in file {
            if let Statement::Alias(name, ..) = ast.unexported(statement)
                && !seen.insert(name.symbol)
                && taken.contains(&name.symbol)
                && !imported.iter().any(|(other, _)| other.symbol == name.symbol)
            {
                self.types.aliases[scope[&name.symbol]].meaning = Type::ANY;
            }
        }
        let faults = faulty_aliases(self.types, declared.iter().map(|declaration| declaration.0));
        for (id, name, ..) in declared {
            let (problem, help) = match faults.get(&id) {
                None => continue,
                Some(Fault::Circular) => (
                    "is defined as itself",
                    "it may mention itself only inside a pair, list, array, record or function type",
                ),
                Some(Fault::TooDeep) => ("is nested too deeply", "shorten the chain of aliases"),
            };
            let message = format!("the type `{}` {problem}", ast.spelling(name.symbol));
            self.types.aliases[id].meaning = self.fail(name.span, message, Some(help.to_owned()));
        }
        scope
    }

    pub fn read(&mut self, id: TypeId) -> Type {
        let form = match &self.ast.types[id].kind {
            ast::Type::Named(name, arguments) => return self.named(*name, arguments),
            ast::Type::Literal(literal) => return self.types.literal(literal),
            ast::Type::Function(parameters, result) => self.arrow(parameters, Some(*result)).into(),
            ast::Type::Generic(names, function) => return self.generic(names, *function),
            ast::Type::Union(parts) => Plain(Annotation::Union(self.read_all(parts))),
            // The specifications' types for the library say nothing of what a predicate narrows.
            ast::Type::Intersection(parts) if self.in_library && !self.extended => {
                return self.read(parts[0]);
            }
            ast::Type::Intersection(parts) => Plain(Annotation::Intersection(self.read_all(parts))),
            ast::Type::Tuple(parts) => Plain(Annotation::Tuple(self.read_all(parts))),
            ast::Type::Pairs { heads, end, .. } => return self.pairs(heads, *end),
            ast::Type::Array(element) => Plain(Annotation::Array(self.read(*element))),
            ast::Type::Record(fields) => self.record(fields),
            ast::Type::Predicate { .. } => Plain(Annotation::Boolean),
        };
        self.types.make(form)
    }

    fn read_all(&mut self, ids: &[TypeId]) -> Vec<Type> {
        ids.iter().map(|&id| self.read(id)).collect()
    }

    /// A generic function type. No call instantiates it, so its parameters are `any`.
    fn generic(&mut self, names: &[Name], function: TypeId) -> Type {
        self.check_parameters(names);
        let (types, errors) = (&mut *self.types, &mut *self.errors);
        let dynamic = &[self.dynamic, names].concat();
        Reader { types, errors, dynamic, ..*self }.read(function)
    }

    fn pairs(&mut self, heads: &[TypeId], end: Option<TypeId>) -> Type {
        let heads = self.read_all(heads);
        let end = end.map_or(Type::NULL, |end| self.read(end));
        heads.into_iter().rfold(end, |tail, head| self.types.make(Annotation::Pair(head, tail)))
    }

    fn record(&mut self, written: &[ast::FieldType]) -> Form {
        let (mut fields, mut seen) = (Vec::new(), FxHashSet::default());
        for &ast::FieldType { name, optional, ty } in written {
            let spelling = self.ast.spelling(name.symbol);
            if !seen.insert(name.symbol) {
                self.fail(name.span, format!("the field `{spelling}` is listed twice"), None);
            }
            fields.push(Field {
                name: self.types.field_name(&library::field_name(spelling, self.in_library)),
                annotation: self.read(ty),
                optional,
            });
        }
        Plain(Annotation::Record(fields))
    }

    /// The type of a function with this heading.
    pub fn arrow(&mut self, parameters: &[Parameter], result: Option<TypeId>) -> Arrow {
        let ast = self.ast;
        let fixed = Signature { parameters: Vec::new(), result: Type::ANY, predicate: None };
        let mut arrow = Arrow { fixed, rest: None };
        for parameter in parameters {
            let ty = ast.binders[parameter.binder]
                .annotation
                .map_or(Type::ANY, |written| self.read(written.ty));
            if parameter.rest {
                arrow.rest = self.types.project(ty, Step::Element(None)).or(Some(Type::ANY));
            } else {
                arrow.fixed.parameters.push(ty);
            }
        }
        let Some(result) = result else { return arrow };
        arrow.fixed.result = self.read(result);
        if let ast::Type::Predicate { parameter: name, holds, two_way } = ast.types[result].kind
            && (self.extended || !self.in_library)
        {
            let is_named =
                |p: &Parameter| !p.rest && ast.binders[p.binder].name.symbol == name.symbol;
            let holds = self.read(holds);
            arrow.fixed.predicate = parameters
                .iter()
                .position(is_named)
                .map(|parameter| TypePredicate { parameter, holds, two_way });
            if arrow.fixed.predicate.is_none() {
                self.fail(
                    name.span,
                    format!("`{}` is not a parameter of this function", ast.spelling(name.symbol)),
                    None,
                );
            }
        }
        arrow
    }

    fn named(&mut self, name: Name, arguments: &[TypeId]) -> Type {
        let spelling = self.ast.spelling(name.symbol);
        let arguments = self.read_all(arguments);
        let given = arguments.len();
        let visible = self.in_library || !spelling.starts_with('$');
        let alias = self.scopes[0]
            .get(&name.symbol)
            .or(self.scopes[1].get(&name.symbol).filter(|_| visible));
        let predeclared = self.available().find(|predeclared| predeclared.name == spelling);
        let among = |names: &[Name]| names.iter().rposition(|it| it.symbol == name.symbol);
        let (count, form) = if among(self.dynamic).is_some() {
            (0, Some(Plain(Annotation::Any)))
        } else if let Some(index) = among(self.type_parameters) {
            (0, Some(Plain(Annotation::of_type_parameter(index, Type::ANY))))
        } else if let Some(index) = among(self.variables) {
            // A `T` that hides another is called `T'`, since strict checking tells them by name.
            let hidden = self.variables[..index].iter().filter(|it| it.symbol == name.symbol);
            let distinct = format!("{spelling}{}", "'".repeat(hidden.count()));
            (0, Some(Form::Variable(index, distinct, self.variables[index].span)))
        } else if let Some(&Predeclared { parameters, form, .. }) = predeclared {
            (parameters, (parameters == given).then(|| form(&arguments)))
        } else if alias == Some(&Alias::FAILED) {
            return Type::ANY;
        } else if let Some(&alias) = alias {
            (self.types.aliases[alias].parameters, Some(Form::Alias(alias, arguments)))
        } else if self.ast.damage.may_declare(spelling) {
            return Type::ANY;
        } else {
            return self.fail(
                name.span,
                format!("there is no type `{spelling}`"),
                self.help_for(spelling),
            );
        };
        match form.filter(|_| count == given) {
            Some(form) => self.types.make(form),
            None => {
                let message = format!(
                    "`{spelling}` takes {}, but has {given}",
                    counted(count, "type argument")
                );
                self.fail(name.span, message, None)
            }
        }
    }

    fn help_for(&self, spelling: &str) -> Option<String> {
        let predeclared = PREDECLARED.iter().find(|predeclared| predeclared.name == spelling);
        let help = match (predeclared.map(|predeclared| predeclared.since), spelling) {
            (Some(Since::Chapter(chapter)), _) => {
                return Some(format!("it comes with `--chapter {}`", chapter as u8));
            }
            (Some(Since::Extended), _) => "it comes with `--variant extended`",
            (None, "Array") => "write `T[]`",
            (None, "Function") => "write `(x: A) => B`",
            (None, "int" | "float" | "double" | "bigint") => "write `number`",
            (None, "bool") => "write `boolean`",
            (None, _) => {
                let parameters = self.variables.iter().map(|name| &name.symbol);
                let declared = self.scopes[0].keys().chain(parameters);
                let declared = declared.map(|&symbol| self.ast.spelling(symbol));
                let predeclared = self.available().map(|predeclared| predeclared.name);
                return suggest::help(spelling, declared.chain(predeclared), self.errors.len());
            }
        };
        Some(help.to_owned())
    }
}

impl Types {
    /// The type whose only value is `literal`.
    pub fn literal(&mut self, literal: &Literal) -> Type {
        let constant = match crate::constant(literal, &mut self.strings) {
            // The type `-0` is the type `0`.
            core::Literal::Number(value) => core::Literal::Number(value + 0.0),
            other => other,
        };
        self.make(Annotation::Literal(constant))
    }

    pub fn field_name(&mut self, spelling: &str) -> core::StringId {
        self.strings.intern(&spelling.encode_utf16().collect::<Vec<_>>())
    }
}
