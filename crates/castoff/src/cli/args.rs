//! The flags that every command takes, and their help.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use castoff::source::{Chapter, Colour, Variant};
use castoff::{Annotations, Error, FileLoader, Input, Language, Limits, Module, Options};
use castoff_measure::Mode;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, Args, ColorChoice, ValueEnum, value_parser};

/// The largest limit, in MiB, which is far more than any machine has.
const LARGEST_LIMIT: i64 = 1 << 24;

/// The flags that every command takes.
#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Flags {
    /// The chapter of the textbook whose language is allowed
    #[arg(long, global = true, default_value = "4", value_parser = one_of(CHAPTERS))]
    chapter: Chapter,
    /// How much type syntax is allowed; auto is typed if the file has any
    #[arg(long, global = true, default_value = "auto", value_parser = one_of(VARIANTS))]
    variant: Variant,
    /// What removes casts [default: full, or brisk for profile, trace and a run of a large program]
    #[arg(long, global = true)]
    #[arg(value_parser = PossibleValuesParser::new(castoff::analysis_names()))]
    analysis: Option<String>,
    /// Whether a run checks a value's outermost layer against its annotation, nothing as in js-slang, or all of it
    #[arg(long, global = true, default_value = "enforce", value_parser = one_of(MODES))]
    #[arg(value_delimiter = ',', action = ArgAction::Set)]
    annotations: Vec<Mode>,
    /// Declare every name of a module, as an exercise does; may be repeated
    #[arg(long = "use", global = true, value_name = "MODULE", value_parser = module())]
    pub modules: Vec<Module>,
    /// Run a file first, as chapter 4, in a scope round the program; may be repeated
    #[arg(long, global = true, value_name = "FILE")]
    pub prepend: Vec<PathBuf>,
    /// Those files, which are read once since one may be a pipe.
    #[arg(skip)]
    prepended: OnceLock<Result<Vec<Input>, Error>>,
    /// Where pictures, sounds and the files of measure go; if it is given, draw_data draws there too [default: castoff-output]
    #[arg(long, global = true, value_name = "FOLDER")]
    pub output: Option<PathBuf>,
    /// A PNG, JPEG or GIF, still or animated, for pix_n_flix to filter [default: a moving test card]
    #[arg(long, global = true, value_name = "FILE")]
    pub video: Option<PathBuf>,
    /// How to print diagnostics and reports; csv is for measure and grade, gtp for measure, and junit and gradescope for grade
    #[arg(long, global = true, default_value = "human")]
    pub format: Format,
    /// When to use colour; auto follows the terminal and NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", alias = "colour")]
    color: ColorChoice,
    /// Keep every removed cast as an assertion
    #[arg(long, global = true)]
    audit: bool,
    /// Collect garbage very often, and poison freed memory
    #[arg(long, global = true)]
    gc_stress: bool,
    /// Stop a program after this long [default: never]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Stop a program whose live data takes more than this
    #[arg(long, global = true, value_name = "MIB", default_value_t = mebibytes(Limits::default().memory))]
    #[arg(value_parser = value_parser!(u32).range(1..=LARGEST_LIMIT))]
    memory_limit: u32,
    /// Stop a program whose stack takes more than this [default: 512, or in grade 64]
    #[arg(long, global = true, value_name = "MIB")]
    #[arg(value_parser = value_parser!(u32).range(1..=LARGEST_LIMIT))]
    pub stack_limit: Option<u32>,
    /// Refuse to import any file outside this folder
    #[arg(long, global = true, value_name = "FOLDER")]
    import_root: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Human,
    Short,
    Json,
    Csv,
    Gtp,
    Junit,
    Gradescope,
}

pub type Choices<T> = &'static [(&'static str, T)];

const CHAPTERS: Choices<Chapter> =
    &[("1", Chapter::One), ("2", Chapter::Two), ("3", Chapter::Three), ("4", Chapter::Four)];
const VARIANTS: Choices<Variant> = &[
    ("auto", Variant::Auto),
    ("default", Variant::Default),
    ("typed", Variant::Typed),
    ("extended", Variant::Extended),
];
const MODES: Choices<Mode> =
    &[("enforce", Mode::Enforce), ("erase", Mode::Erase), ("deep", Mode::Deep)];

pub fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or(name)
    })
}

fn module() -> impl TypedValueParser<Value = Module> {
    PossibleValuesParser::new(Module::all().map(Module::name))
        .try_map(|name| Module::named(&name).ok_or(name))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|time| !time.is_zero()).ok_or("it must be a positive number of seconds")
}

fn mebibytes(bytes: usize) -> u32 {
    (bytes >> 20) as u32
}

impl Flags {
    pub fn options(&self) -> Result<Options<'static>, Error> {
        let Self { chapter, variant, audit, gc_stress, .. } = *self;
        let annotations =
            if self.mode() == Mode::Erase { Annotations::Erase } else { Annotations::Enforce };
        let loader = match &self.import_root {
            None => FileLoader::default(),
            Some(folder) => FileLoader::confined_to(folder).map_err(|cause| {
                Error::usage(format!("cannot confine imports to `{}`: {cause}", folder.display()))
            })?,
        };
        let stack_limit = self.stack_limit.unwrap_or(mebibytes(Limits::default().stack));
        let [memory, stack] = [self.memory_limit, stack_limit].map(|mib| (mib as usize) << 20);
        Ok(Options {
            language: Language { chapter, variant, annotations },
            loader: Arc::new(loader),
            analysis: self.analysis.as_deref().map_or(Options::default().analysis, |name| {
                castoff::analysis_named(name).expect("clap has checked the name")
            }),
            audit,
            limits: Limits { time: self.time_limit, memory, stack, gc_stress },
            ..Options::default()
        })
    }

    pub fn names_an_analysis(&self) -> bool {
        self.analysis.is_some()
    }

    /// The options for a run whose code nobody looks at, which is worth no long analysis.
    pub fn briskly(&self, options: Options<'static>) -> Options<'static> {
        let brisk = castoff::analysis_named("brisk").filter(|_| !self.names_an_analysis());
        Options { analysis: brisk.unwrap_or(options.analysis), ..options }
    }

    /// The values of `--annotations`, of which only `measure` takes several.
    pub fn modes(&self) -> &[Mode] {
        &self.annotations
    }

    fn mode(&self) -> Mode {
        if let [only] = self.annotations[..] { only } else { Mode::Enforce }
    }

    pub fn is_deep(&self) -> bool {
        self.mode() == Mode::Deep
    }

    /// The program in a file, or for `-` on standard input, with what the flags add to it.
    pub fn input(&self, file: &Path) -> Result<Input, Error> {
        let input =
            if file == "-" { Input::read("<stdin>", io::stdin()) } else { Input::open(file) };
        self.prepare(input?)
    }

    /// A program with what the flags add to it.
    pub fn prepare(&self, input: Input) -> Result<Input, Error> {
        let prepended =
            self.prepended.get_or_init(|| self.prepend.iter().map(Input::open).collect());
        let input = prepended.clone()?.into_iter().rfold(input, Input::after);
        let input = if self.is_deep() { input.enforced_deeply() } else { input };
        Ok(self.modules.iter().copied().fold(input, Input::using))
    }

    /// Whether text for `stream` is coloured.
    pub fn colour(&self, stream: &impl IsTerminal) -> Colour {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        let coloured = match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                variable("NO_COLOR").is_empty()
                    && variable("TERM") != "dumb"
                    && stream.is_terminal()
            }
        };
        if coloured { Colour::Ansi } else { Colour::Plain }
    }

    pub fn output_colour(&self) -> Colour {
        self.colour(&io::stdout())
    }
}
