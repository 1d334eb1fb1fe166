//! What the command line and the client choose.

use std::path::PathBuf;
use std::sync::Arc;

use castoff_check::{Builtin, Loader, Options};
use castoff_infer::Analysis;
use castoff_source::{Chapter, Variant};
use serde_json::Value;

use crate::workspace::identity;

/// How programs are checked, and what is shown.
#[derive(Clone)]
pub struct Settings {
    pub(crate) language: Options,
    pub(crate) modules: Vec<Builtin>,
    /// The identities of the files that run first, the outermost first.
    pub(crate) prepended: Vec<PathBuf>,
    pub(crate) analysis: &'static dyn Analysis,
    pub(crate) loader: Arc<dyn Loader + Send + Sync>,
    pub(crate) hints_signatures: bool,
    pub(crate) hints_casts: bool,
}

const CHAPTERS: [(&str, Chapter); 4] =
    [("1", Chapter::One), ("2", Chapter::Two), ("3", Chapter::Three), ("4", Chapter::Four)];
const VARIANTS: [(&str, Variant); 4] = [
    ("auto", Variant::Auto),
    ("default", Variant::Default),
    ("typed", Variant::Typed),
    ("extended", Variant::Extended),
];
const SWITCH: [(&str, bool); 2] = [("true", true), ("false", false)];

impl Settings {
    /// The settings that hold until the client sends its own. `loader` reads the files that are
    /// not open, and `modules` need no import.
    pub fn new(
        language: Options,
        modules: Vec<Builtin>,
        analysis: &'static dyn Analysis,
        loader: Arc<dyn Loader + Send + Sync>,
    ) -> Self {
        let prepended = Vec::new();
        Self {
            language,
            modules,
            prepended,
            analysis,
            loader,
            hints_signatures: true,
            hints_casts: true,
        }
    }

    /// These settings, with files whose scopes are round every document, the outermost first.
    pub fn after(self, files: &[PathBuf]) -> Self {
        Self { prepended: files.iter().map(|file| identity(file)).collect(), ..self }
    }

    /// These settings with the client's, which may stand under the key `castoff`.
    pub(crate) fn with(&self, given: &Value) -> Result<Self, String> {
        let (given, mut settings) = (given.get("castoff").unwrap_or(given), self.clone());
        choose(&mut settings.language.chapter, given, "/chapter", &CHAPTERS)?;
        choose(&mut settings.language.variant, given, "/variant", &VARIANTS)?;
        choose(&mut settings.hints_signatures, given, "/inlayHints/signatures", &SWITCH)?;
        choose(&mut settings.hints_casts, given, "/inlayHints/casts", &SWITCH)?;
        if let Some(used) = given.get("use").filter(|used| !used.is_null()) {
            let modules: Vec<_> = Builtin::all().map(|module| (module.name(), module)).collect();
            let names = used.as_array().map_or(std::slice::from_ref(used), Vec::as_slice);
            let chosen = names.iter().map(|name| one_of(name, "/use", &modules));
            settings.modules = chosen.collect::<Result<_, _>>()?;
        }
        Ok(settings)
    }
}

fn choose<T: Copy>(
    setting: &mut T,
    given: &Value,
    path: &str,
    choices: &[(&str, T)],
) -> Result<(), String> {
    if let Some(value) = given.pointer(path).filter(|value| !value.is_null()) {
        *setting = one_of(value, path, choices)?;
    }
    Ok(())
}

fn one_of<T: Copy>(value: &Value, path: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    choices.iter().find(|choice| choice.0 == text).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        let key = path.replace('/', ".");
        format!("the setting `castoff{key}` is {value}, but must be one of {}", names.join(", "))
    })
}
