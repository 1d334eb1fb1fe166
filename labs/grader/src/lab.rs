//! The five labs, and the programs on which each is graded.

use std::path::Path;
use std::{fs, io};

use castoff::source::Chapter;
use castoff_fuzz::{Case, Style};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Lab {
    #[value(name = "1")]
    Casts = 1,
    #[value(name = "2")]
    Unification,
    #[value(name = "3")]
    Narrowing,
    #[value(name = "4")]
    Arrows,
    #[value(name = "5")]
    Tags,
}

/// A program in a lab's folder, whose line `// goal: N` says how many casts may stay.
pub struct Exercise {
    pub name: String,
    pub case: Case,
    pub goal: usize,
}

impl Lab {
    pub fn folder(self) -> &'static str {
        match self {
            Self::Casts => "1-casts",
            Self::Unification => "2-unification",
            Self::Narrowing => "3-narrowing",
            Self::Arrows => "4-arrows",
            Self::Tags => "5-tags",
        }
    }

    /// What the generated programs are like, so that they have work for this lab.
    pub fn style(self, seed: u64) -> Style {
        let usual = Style::of(seed);
        match self {
            Self::Casts => Style { annotations: 0, mistakes: 25, ..usual },
            Self::Unification => Style {
                chapter: Chapter::One,
                unions: false,
                numeric: true,
                annotations: 0,
                ..usual
            },
            Self::Narrowing | Self::Arrows => {
                Style { unions: true, numeric: false, annotations: 0, ..usual }
            }
            Self::Tags => Style { unions: true, annotations: 80, mistakes: 0, ..usual },
        }
    }

    pub fn exercises(self) -> io::Result<Vec<Exercise>> {
        let folder =
            Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(self.folder()).join("programs");
        let mut exercises = Vec::new();
        for entry in fs::read_dir(&folder).map_err(|cause| unreadable(&folder, &cause))? {
            let entry = entry?;
            let name = entry.file_name().display().to_string();
            if name.ends_with(".js") {
                let case = read(&entry.path())?;
                let missing = || io::Error::other(format!("`{name}` has no line `// goal: N`"));
                exercises.push(Exercise {
                    goal: setting(&case.text, "goal").ok_or_else(missing)?,
                    name,
                    case,
                });
            }
        }
        exercises.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(exercises)
    }
}

/// The program in a file. It is in Source §4, unless it has a line such as `// chapter: 1`.
pub fn read(path: &Path) -> io::Result<Case> {
    let bytes = fs::File::open(path).and_then(castoff::source::read_bounded);
    let text = castoff::source::decode(
        &path.display().to_string(),
        &bytes.map_err(|cause| unreadable(path, &cause))?,
    );
    let text = text.map_err(|diagnostic| io::Error::other(diagnostic.message))?;
    let case = Case { chapter: setting(&text, "chapter").unwrap_or(4), text, untyped: None };
    case.check().map_err(|error| {
        io::Error::other(format!("`{}` is no program:\n{error}", path.display()))
    })?;
    Ok(case)
}

fn setting<T: std::str::FromStr>(text: &str, name: &str) -> Option<T> {
    text.lines().find_map(|line| {
        line.strip_prefix("// ")?.strip_prefix(name)?.strip_prefix(':')?.trim().parse().ok()
    })
}

fn unreadable(path: &Path, cause: &io::Error) -> io::Error {
    io::Error::other(format!("cannot read `{}`: {cause}", path.display()))
}
