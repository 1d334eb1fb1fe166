//! The one error type, for a program that is refused and for one that fails.

use std::sync::Arc;
use std::{fmt, io};

use castoff_source::{Diagnostic, Sources};

/// Whose fault an error is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The program failed while running: a cast, or `error(...)`.
    Failed,
    /// The request makes no sense, such as code for an unknown processor.
    Usage,
    /// A file could not be read, or the output could not be written.
    Io(io::ErrorKind),
    /// The program was rejected before it ran.
    Rejected,
    /// The program ran out of time, memory or stack.
    Exhausted,
    /// An [`Interrupter`](crate::Interrupter) stopped the program.
    Interrupted,
    /// Castoff, or the analysis that it was given, is wrong.
    Fault,
}

impl ErrorKind {
    /// The code with which the command line exits.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Failed => 1,
            Self::Usage | Self::Io(_) => 2,
            Self::Rejected => 3,
            Self::Exhausted => 4,
            Self::Fault => 70,
            Self::Interrupted => 130,
        }
    }
}

/// What went wrong. It displays as one `Line N: message` for each diagnostic.
///
/// ```
/// use castoff::{ErrorKind, Input, Options};
///
/// let error = castoff::check(&Input::new("a.js", "1;\nq;"), &Options::default()).err().unwrap();
/// assert_eq!(error.kind, ErrorKind::Rejected);
/// assert!(error.to_string().starts_with("Line 2: "));
/// ```
#[derive(Clone)]
pub struct Error {
    /// Whose fault it is.
    pub kind: ErrorKind,
    /// What there is to say.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that the diagnostics point into.
    pub sources: Arc<Sources>,
}

impl Error {
    /// An error that has no place in a program.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, diagnostics: vec![Diagnostic::error(None, message)], sources: Arc::default() }
    }

    /// The refusal of a program.
    pub fn rejected(diagnostics: Vec<Diagnostic>, sources: impl Into<Arc<Sources>>) -> Self {
        Self { kind: ErrorKind::Rejected, diagnostics, sources: sources.into() }
    }

    /// The failure to write output.
    pub fn unwritable(cause: io::Error) -> Self {
        Self::cannot("write the output", &cause)
    }

    /// The system has refused an action, such as "read `a.js`".
    #[doc(hidden)]
    pub fn cannot(action: &str, cause: &io::Error) -> Self {
        Self::new(ErrorKind::Io(cause.kind()), format!("cannot {action}: {cause}"))
    }

    /// A file, or what stands for one, cannot be read.
    #[doc(hidden)]
    pub fn unreadable(name: &str, cause: &io::Error) -> Self {
        Self::cannot(&format!("read `{name}`"), cause)
    }

    /// The request makes no sense as it is given.
    #[doc(hidden)]
    pub fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }
}

impl From<castoff_codegen::Error> for Error {
    fn from(error: castoff_codegen::Error) -> Self {
        let kind = match error {
            castoff_codegen::Error::Target(_) => ErrorKind::Usage,
            castoff_codegen::Error::Memory => ErrorKind::Exhausted,
            castoff_codegen::Error::Internal(_) => ErrorKind::Fault,
        };
        Self::new(kind, error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.diagnostics.iter().map(|one| one.short(&self.sources)).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind)
    }
}

impl std::error::Error for Error {}
