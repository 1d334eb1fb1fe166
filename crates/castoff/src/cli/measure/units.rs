//! A program's types as the units of a lattice, and the texts of each configuration.

use castoff::source::{FileId, FileRole, Sources, Span};
use castoff::{Checked, Error, ErrorKind, Options, stack};
use castoff_check::{
    AnnotationGroup, Untyped, imported_files, removable_annotations, without_annotations,
    without_types,
};
use castoff_measure::{Configuration, File, Fixed, Grain, Program, Unit};

/// A unit, and what its file loses if it is untyped.
struct Part {
    unit: Unit,
    loss: Loss,
}

enum Loss {
    Annotations(Vec<Span>),
    /// All its types, which leaves this text.
    AllTypes(String),
}

/// The entry file of a program, which has no units so far.
pub fn undivided(checked: &Checked) -> Program {
    let entry = checked.program.functions[checked.program.main].span.file;
    let (imports, units, fixed) = Default::default();
    Program { file: copy(&checked.sources, entry), imports, units, fixed }
}

/// A program with its units, which lie in the entry file and, `with_imports`, in all that it imports.
pub fn divided(
    checked: &Checked,
    grain: Grain,
    with_imports: bool,
    options: &Options<'_>,
) -> Result<Program, Error> {
    let file = undivided(checked).file;
    let imports = if with_imports { imports_of(&file, options)? } else { Vec::new() };
    let mut units = Vec::new();
    for (at, one) in imports.iter().chain([&file]).enumerate() {
        units.extend(divide(one, grain, at < imports.len())?.into_iter().map(|part| part.unit));
    }
    // What is fixed is all that the user's files have, less what is in the units.
    let (sources, mut fixed) = (&checked.sources, Fixed::default());
    for (id, _) in sources.files().filter(|(_, file)| file.role != FileRole::Library) {
        let Untyped { annotations, assertions, .. } = untyped(sources, id)?;
        fixed.annotations += annotations;
        fixed.assertions += assertions;
    }
    for one in imports.iter().chain([&file]) {
        let (sources, id) = alone(one);
        let Untyped { annotations, assertions, .. } = untyped(&sources, id)?;
        fixed.annotations = fixed.annotations.saturating_sub(annotations);
        if grain == Grain::Module {
            fixed.assertions = fixed.assertions.saturating_sub(assertions);
        }
    }
    Ok(Program { file, imports, units, fixed })
}

/// Deletes the types of the untyped units from an entry file and from its imports.
pub fn configure(
    entry: &mut File,
    imports: &mut [File],
    grain: Grain,
    configuration: &Configuration,
) -> Result<(), Error> {
    let mut parts = Vec::new();
    for file in &*imports {
        parts.push(divide(file, grain, true)?);
    }
    parts.push(divide(entry, grain, false)?);
    let names: Vec<_> = parts.iter().flatten().map(|part| &*part.unit.name).collect();
    if names.len() != configuration.typed().len() {
        let (name, count, names) = (&entry.name, names.len(), names.join(", "));
        let message =
            format!("a configuration needs a letter for each unit, and `{name}` has {count}");
        let listed = if count == 0 { message } else { format!("{message}: {names}") };
        return Err(Error::new(ErrorKind::Usage, listed));
    }
    let mut letters = configuration.typed().iter();
    for (file, parts) in imports.iter_mut().chain([entry]).zip(parts) {
        let mut lost = Vec::new();
        for (part, _) in parts.into_iter().zip(&mut letters).filter(|(_, typed)| !**typed) {
            match part.loss {
                Loss::Annotations(spans) => lost.extend(spans),
                Loss::AllTypes(text) => file.text = text,
            }
        }
        file.text = without_annotations(&file.text, lost);
    }
    Ok(())
}

/// The units of one file, in the order of its text.
fn divide(file: &File, grain: Grain, is_imported: bool) -> Result<Vec<Part>, Error> {
    let (sources, id) = alone(file);
    if grain == Grain::Module {
        let Untyped { text, annotations, assertions } = untyped(&sources, id)?;
        let unit = Unit { name: file.name.clone(), annotations: annotations + assertions };
        return Ok(vec![Part { unit, loss: Loss::AllTypes(text) }]);
    }
    let groups = stack::for_syntax(|| removable_annotations(&sources, id))
        .map_err(|errors| Error::rejected(errors, sources.clone()))?;
    let part = |name: String, spans: Vec<Span>| {
        let name = if is_imported { format!("{}:{name}", file.name) } else { name };
        Part { unit: Unit { name, annotations: spans.len() }, loss: Loss::Annotations(spans) }
    };
    let whole = |AnnotationGroup { name, span, annotations }| {
        part(name.unwrap_or_else(|| format!("line {}", sources.position(span).line)), annotations)
    };
    let single = |span| {
        let at = sources.position(span);
        part(format!("{}:{}", at.line, at.column), vec![span])
    };
    let groups = groups.into_iter();
    Ok(if grain == Grain::Function {
        groups.map(whole).collect()
    } else {
        groups.flat_map(|group| group.annotations).map(single).collect()
    })
}

/// The files that an entry file imports, in the order in which they run.
fn imports_of(entry: &File, options: &Options<'_>) -> Result<Vec<File>, Error> {
    let (mut sources, id) = alone(entry);
    let (language, loader) = (&options.language, &*options.loader);
    let files = stack::for_syntax(|| imported_files(&mut sources, id, language, loader))
        .map_err(|errors| Error::rejected(errors, sources.clone()))?;
    Ok(files.into_iter().map(|file| copy(&sources, file)).collect())
}

fn untyped(sources: &Sources, file: FileId) -> Result<Untyped, Error> {
    stack::for_syntax(|| without_types(sources, file))
        .map_err(|errors| Error::rejected(errors, sources.clone()))
}

fn alone(file: &File) -> (Sources, FileId) {
    let mut sources = Sources::default();
    let id = sources.add(&file.name, file.text.clone(), FileRole::Entry);
    (sources, id)
}

pub fn copy(sources: &Sources, file: FileId) -> File {
    let file = sources.file(file);
    File { name: file.name.clone(), text: file.text().to_owned() }
}
