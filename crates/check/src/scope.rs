//! The files that run before a program, each in a scope round the next.

use castoff_source::{Chapter, FileId};

/// A file whose top-level names the later files see, and may hide.
#[derive(Clone, Debug)]
pub struct OuterScope {
    /// The file.
    pub file: FileId,
    /// What it may use.
    pub standing: Standing,
}

/// Whose an [`OuterScope`] is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Standing {
    /// It is in chapter 4, and sees every name outside it.
    #[default]
    Teacher,
    /// A teacher's, whose names join those of the used modules in the *pool*.
    Pool,
    /// A student's, inside the teacher's and round the tests.
    Student {
        /// The chapter that it is held to.
        chapter: Chapter,
        /// The only names of the pool that it sees.
        symbols: Vec<String>,
    },
}

impl Standing {
    pub(crate) fn chapter(&self) -> Chapter {
        match *self {
            Self::Teacher | Self::Pool => Chapter::Four,
            Self::Student { chapter, .. } => chapter,
        }
    }

    pub(crate) fn sees_in_pool(&self, name: &str) -> bool {
        match self {
            Self::Teacher | Self::Pool => true,
            Self::Student { symbols, .. } => symbols.iter().any(|symbol| symbol == name),
        }
    }
}
