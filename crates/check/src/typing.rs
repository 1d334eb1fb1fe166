//! Success typing, as the specifications of Source §1 to §4 Typed define it.
//!
//! A program is rejected only where the type of a value and the type that its place needs have no
//! value in common. A name with no annotation has type `any`. Passing here proves nothing: it is the
//! casts that `lower` makes from these tables that keep annotations honest.
//!
//! ```js
//! const either: number | string = 1;
//! const text: string = either;     // accepted, since some values have both types
//! const flag: boolean = either;    // rejected, since none has
//! ```

mod budget;
mod calls;
mod contractive;
mod exports;
mod expr;
mod generic;
mod imported;
mod judge;
mod overlap;
mod project;
mod shape;
mod show;
mod signature;
mod types;
mod written;

use castoff_core::TypePredicate;
use castoff_source::words::counted;
use castoff_source::{Diagnostic, Span, Variant};
use castoff_syntax::ast::{Ast, BinderId, ExprId, FunctionId, StatementId};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

pub use imported::clashes_with_imports;
pub use project::Step;
pub use types::{Basic, Form, Type, Types};

use crate::Resolved;
use crate::imports::{Module, Place};
use judge::Judge;
use types::Arrow;
use written::{AliasScope, Reader};

/// The type that an annotation gives, and where it is written.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    pub ty: Type,
    pub span: Span,
}

/// What the annotations on a function's parameters and result say.
#[derive(Clone, Debug)]
struct Heading {
    arrow: Arrow,
    /// How many type parameters the functions round it have. Its own are numbered after those.
    outer_variables: usize,
}

/// The meaning of each annotation in the user's files.
#[derive(Clone, Debug, Default)]
pub struct Typing {
    pub types: Types,
    pub binders: SecondaryMap<BinderId, Option<Written>>,
    pub results: SecondaryMap<FunctionId, Option<Written>>,
    pub predicates: SecondaryMap<FunctionId, Option<TypePredicate>>,
    /// The type after each `as`.
    pub assertions: FxHashMap<ExprId, Written>,
    /// The type of each name, where that is not `any`.
    environment: SecondaryMap<BinderId, Option<Type>>,
    headings: SecondaryMap<FunctionId, Option<Heading>>,
    /// The calls of imported functions that clash, and are no errors.
    warnings: Vec<Diagnostic>,
    /// The aliases of the entry file, and of the files round it and the inputs before it.
    aliases: AliasScope,
    /// The library's aliases: for parse trees, and for what the built-in modules make.
    trees: AliasScope,
}

impl Typing {
    /// Declares the types of parse trees.
    pub fn declare_trees(&mut self, ast: &Ast, aliases: &[StatementId]) {
        let earlier = self.types.aliases.len();
        self.declare_in_library(ast, aliases);
        for alias in self.types.aliases.values_mut().skip(earlier) {
            alias.is_tree = true;
        }
    }

    /// Declares some of the library's aliases, such as those of the built-in modules.
    pub fn declare_in_library(&mut self, ast: &Ast, aliases: &[StatementId]) {
        let (mut errors, none) = (Vec::new(), AliasScope::default());
        let mut reader = Reader::for_library(ast, &mut self.types, &none, &mut errors);
        reader.extended = true;
        self.trees = reader.declare_aliases(aliases, &[], std::mem::take(&mut self.trees));
        debug_assert_eq!(errors, []);
    }

    /// Checks each file that is in a typed variant. Of the others, it only looks at the calls of
    /// imported functions. Returns the warnings.
    pub fn check(
        &mut self,
        resolved: Resolved,
        modules: &[Module],
        errors: &mut Vec<Diagnostic>,
    ) -> Vec<Diagnostic> {
        let (mut exports, mut follows_types) = (FxHashMap::default(), false);
        for module in modules {
            let resolved = Resolved { chapter: module.chapter, ..resolved };
            if module.variant == Variant::Default {
                if follows_types {
                    Judge::new(self, resolved, module.variant, &mut Vec::new())
                        .block(&module.statements);
                }
                continue;
            }
            follows_types = true;
            let is_enclosed = module.place != Place::Imported;
            let outer =
                if is_enclosed { std::mem::take(&mut self.aliases) } else { AliasScope::default() };
            let mut judge = Judge::new(self, resolved, module.variant, errors);
            let imported = judge.imported_types(module, &exports);
            judge.aliases = judge.reader().declare_aliases(&module.statements, &imported, outer);
            judge.block(&module.statements);
            exports.insert(module.file, judge.exported_types(module));
            if is_enclosed {
                self.aliases = judge.aliases;
            }
        }
        std::mem::take(&mut self.warnings)
    }
}
