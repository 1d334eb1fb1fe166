//! Each language on a program's path, as text.

use castoff_codegen::Listing;
use castoff_source::{Diagnostic, FileId, Sources};

use crate::{Error, Input, Options, Triple, check, compile, stack};

/// A form that a program takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Stage {
    /// The tokens of the entry file
    Tokens,
    /// The syntax tree of the entry file
    Ast,
    /// The core language, with the removed casts marked
    Core,
    /// Typed SSA, after optimisation
    Opt,
    /// Cranelift IR
    Clif,
    /// Assembly
    Asm,
}

/// The text of a program at `stage`. Code is for `target`, or else for this processor.
///
/// ```
/// use castoff::{Input, Options, Stage};
///
/// let input = Input::new("a.js", "const not = b => !b; not(prompt(\"?\"));");
/// let core = castoff::emit(Stage::Core, &input, &Options::default(), None)?;
/// assert!(core.contains("<boolean>(b)"));
/// # Ok::<(), castoff::Error>(())
/// ```
pub fn emit(
    stage: Stage,
    input: &Input,
    options: &Options<'_>,
    target: Option<Triple>,
) -> Result<String, Error> {
    stack::for_compiler(|| match stage {
        Stage::Tokens => syntax(input, castoff_syntax::tokens_text),
        Stage::Ast => syntax(input, castoff_syntax::ast_text),
        Stage::Core => {
            let analysed = check(input, options)?.analyse(options);
            Ok(analysed.checked.program.display_with(&analysed.facts).to_string())
        }
        Stage::Opt => {
            let compiled = compile(input, options)?;
            Ok(compiled.module.listing(&compiled.analysed.arrows(options)))
        }
        Stage::Clif | Stage::Asm => {
            let form = if stage == Stage::Clif { Listing::Clif } else { Listing::Asm };
            let compiled = compile(input, options)?;
            let program = &compiled.analysed.checked.program;
            Ok(castoff_codegen::listing(program, &compiled.module, form, target)?)
        }
    })
}

fn syntax(
    input: &Input,
    text: impl Fn(&Sources, FileId) -> Result<String, Vec<Diagnostic>>,
) -> Result<String, Error> {
    let mut sources = Sources::default();
    let text = input.add_to(&mut sources).and_then(|file| text(&sources, file));
    text.map_err(|errors| Error::rejected(errors, sources))
}
