//! `castoff measure`: the flags of a study, and where its reports go.
//!
//! `castoff_measure` decides what to run. Each run is a [`worker`], which is this same command again.

mod census;
mod export;
mod failure;
mod modes;
mod toolchain;
mod units;
mod worker;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use castoff::{ANALYSES, Error, ErrorKind, Options};
use castoff_measure::{
    Configuration, Failure, Grain, Program, Report, Sampling, Settings, Shard, Stop, Store,
    StoreError, Study, render,
};
use clap::builder::{PossibleValuesParser, RangedU64ValueParser};
use failure::{failure, kind};
use serde_json::json;
use toolchain::Processes;

use super::args::{Choices, Flags, Format, one_of};
use super::print::{print, print_json};
use super::report::Reporter;
use super::saving::{destination, make_folder, save, try_path};

const EXAMPLES: &str = "\
Each run has 20 seconds of processor time, unless --time-limit says otherwise.

Examples:
  castoff measure a.js --html a.html                  Compare the analyses, and draw them
  castoff measure --lattice --analyses full a.js      See what partial annotation costs
  castoff measure --lattice --by module main.js       The same, with each file as a unit
  castoff measure --annotations enforce,deep a.js     Compare the ways to check annotations
  castoff measure --shard 1/2 --store 1.jsonl *.js    Do half of a study
  castoff measure --merge 1.jsonl 2.jsonl             Report on both halves";

/// What "all the analyses" meant to release 1, whose studies the same command must still resume.
const FIRST_ANALYSES: [&str; 6] = ["none", "hm", "logical", "occurrence", "soft", "full"];

/// The time for each run, unless another is asked for.
const USUAL_TIME_LIMIT: Duration = Duration::from_secs(20);

const GRAINS: Choices<Grain> =
    &[("function", Grain::Function), ("annotation", Grain::Annotation), ("module", Grain::Module)];

/// One sample in this many may be a probe, unless another number is asked for.
const SAMPLES_TO_A_PROBE: usize = 4;
/// A fair sample has at least the untyped and the typed configuration.
const FEWEST_FAIR: usize = 2;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Request {
    /// The programs, or with --merge the stores
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The analyses to compare, with commas between them [default: all but brisk]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(castoff::analysis_names()))]
    analyses: Vec<String>,
    /// How often to time each build
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = from_two_to(10_000))]
    rounds: usize,
    /// Also time partly annotated configurations, under --analysis
    #[arg(long)]
    lattice: bool,
    /// What a configuration annotates as one unit
    #[arg(long, value_name = "UNIT", default_value = "function", value_parser = one_of(GRAINS))]
    by: Grain,
    /// Give imported files units too, as --by module always does
    #[arg(long)]
    imports: bool,
    /// The most configurations to time; if there are no more than this, all are timed
    #[arg(long, value_name = "N", default_value_t = 32, value_parser = from_two_to(100_000))]
    #[arg(requires = "lattice")]
    samples: usize,
    /// The most of those to choose for their kept casts, in search of the worst [default: a quarter]
    #[arg(long, value_name = "N", requires = "lattice")]
    probes: Option<usize>,
    /// What decides the sample and the order of the runs
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Report the share of configurations that take at most this many times the untyped program
    #[arg(long, value_name = "RATIO", default_value_t = 1.1, value_parser = overhead)]
    within: f64,
    /// Print one configuration, such as tuut, as Source, and measure nothing
    #[arg(long, value_name = "LETTERS", conflicts_with_all = ["merge", "store", "html", "svg"])]
    write_configuration: Option<Configuration>,
    /// Also write the report as one self-contained page
    #[arg(long, value_name = "FILE", value_parser = destination)]
    html: Option<PathBuf>,
    /// Also write the plots, of all the programs together
    #[arg(long, value_name = "FILE", value_parser = destination)]
    svg: Option<PathBuf>,
    /// Keep each result here as it comes, and skip the work whose results are here already
    #[arg(long, value_name = "FILE")]
    store: Option<PathBuf>,
    /// Do only the Ith of N equal parts of the work
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// Report on the results in stores, and run nothing
    #[arg(long, conflicts_with_all = ["analyses", "rounds", "lattice", "seed", "store", "shard"])]
    merge: bool,
}

impl Request {
    fn has_units_in_imports(&self) -> bool {
        self.imports || self.by == Grain::Module
    }
}

fn from_two_to(most: u64) -> RangedU64ValueParser<usize> {
    (2..=most).into()
}

fn overhead(text: &str) -> Result<f64, &'static str> {
    let ratio = text.parse().ok().filter(|ratio| (1.0..=1e6).contains(ratio));
    ratio.ok_or("it must be a ratio from 1 to a million, such as 1.15")
}

pub fn command(
    request: &Request,
    options: &Options<'_>,
    flags: &Flags,
    reporter: &mut Reporter<'_>,
) -> Result<(), Error> {
    if castoff_pool::is_worker() {
        return worker::serve(request.by, options, flags, time_limit(options));
    }
    if let Some(configuration) = &request.write_configuration {
        let [path] = &request.files[..] else {
            return Err(Error::new(ErrorKind::Usage, "a configuration belongs to a single file"));
        };
        let Program { mut file, mut imports, .. } = program(path, request, options, flags)?;
        units::configure(&mut file, &mut imports, request.by, configuration)?;
        imports.push(file);
        let folder = flags.output.as_deref().filter(|_| request.has_units_in_imports());
        return export::configuration(imports, folder);
    }
    if request.probes.is_some_and(|probes| probes > request.samples - FEWEST_FAIR) {
        let message = format!(
            "`--probes` must leave {FEWEST_FAIR} of the {} `--samples` for the fair sample",
            request.samples
        );
        return Err(Error::new(ErrorKind::Usage, message));
    }
    if flags.format == Format::Gtp {
        if !request.lattice && !request.merge {
            return Err(export::no_lattice());
        }
        flags.output.as_deref().map_or(Ok(()), make_folder)?;
    }
    try_path(request.html.as_deref()).and(try_path(request.svg.as_deref()))?;
    let study = match &request.files[..] {
        [first, others @ ..] if request.merge => {
            castoff_measure::merge(first, others).map_err(unusable)?
        }
        _ => conduct(request, options, flags, reporter)?,
    };
    for (name, Failure { cause, message }) in study.failures() {
        reporter.fail(&Error::new(kind(*cause), format!("cannot measure `{name}`: {message}")));
    }
    publish(&study, request, flags)
}

fn time_limit(options: &Options<'_>) -> Duration {
    options.limits.time.unwrap_or(USUAL_TIME_LIMIT)
}

/// Runs the study as far as it goes.
fn conduct(
    request: &Request,
    options: &Options<'_>,
    flags: &Flags,
    reporter: &mut Reporter<'_>,
) -> Result<Study, Error> {
    let mut settings = settings(request, options, flags);
    let stored = request.store.as_ref().filter(|path| path.is_file());
    if let Some(Ok(stored)) = stored.map(|path| castoff_measure::merge(path, &[])) {
        keep_defaults(&mut settings, stored.settings(), request);
    }
    let mut store = match &request.store {
        Some(path) => Store::open(path, settings).map_err(unusable)?,
        None => Store::in_memory(settings),
    };
    let mut seen = BTreeSet::new();
    let programs =
        request.files.iter().filter(|path| seen.insert(*path)).map(|path| {
            match program(path, request, options, flags) {
                Ok(program) => (program.file.name.clone(), Ok(program)),
                Err(error) => (path.display().to_string(), Err(failure(&error))),
            }
        });
    let programs = programs.collect();
    let ending = castoff_measure::conduct(
        &mut store,
        programs,
        request.shard,
        &mut Processes::new(time_limit(options))?,
    );
    match ending {
        Ok(()) => {}
        Err(Stop::Store(error)) => reporter.fail(&unusable(error)),
        Err(Stop::Interrupted) => {
            let advice = match request.store {
                Some(_) => "the same command resumes the study",
                None => "with `--store FILE`, a study can be resumed",
            };
            reporter.fail(&Error::new(ErrorKind::Interrupted, format!("interrupted; {advice}")));
        }
    }
    Ok(store.into_study())
}

/// Where the flags are silent, a study that is resumed goes on as it began.
fn keep_defaults(settings: &mut Settings, stored: &Settings, request: &Request) {
    if request.analyses.is_empty() && stored.compared == FIRST_ANALYSES {
        settings.compared.clone_from(&stored.compared);
    }
    if request.probes.is_none()
        && let (Some(sampling), Some(stored)) = (&mut settings.sampling, stored.sampling)
        && stored.probes <= sampling.samples - FEWEST_FAIR
    {
        sampling.probes = stored.probes;
    }
}

fn settings(request: &Request, options: &Options<'_>, flags: &Flags) -> Settings {
    let is_chosen = |name: &&str| {
        if request.analyses.is_empty() {
            ANALYSES.iter().any(|analysis| analysis.name() == *name)
        } else {
            request.analyses.iter().any(|chosen| chosen == name)
        }
    };
    let Options { language, audit, limits, .. } = options;
    let annotations = modes::chosen(flags);
    let names: Vec<_> = annotations.iter().map(ToString::to_string).collect();
    let modules: Vec<_> = flags.modules.iter().map(|module| module.name()).collect();
    let prepended: Vec<_> = flags.prepend.iter().map(|path| path.display().to_string()).collect();
    let switch = |is_on| String::from(if is_on { "on" } else { "" });
    let named = [
        ("chapter", (language.chapter as u8).to_string()),
        ("variant", format!("{:?}", language.variant).to_lowercase()),
        ("annotations", names.join(",")),
        ("audit", switch(*audit)),
        ("gc-stress", switch(limits.gc_stress)),
        ("use", modules.join(",")),
        ("prepend", prepended.join(",")),
    ];
    let given = named.into_iter().filter(|(_, value)| !value.is_empty());
    let sampling = Sampling {
        grain: request.by,
        samples: request.samples,
        probes: request.probes.unwrap_or(request.samples / SAMPLES_TO_A_PROBE),
        imports: request.imports && request.by != Grain::Module,
    };
    Settings {
        version: env!("CARGO_PKG_VERSION").to_owned(),
        options: given.map(|(name, value)| (name.to_owned(), value)).collect(),
        compared: castoff::analysis_names().filter(is_chosen).map(str::to_owned).collect(),
        analysis: options.analysis.name().to_owned(),
        rounds: request.rounds,
        seed: request.seed,
        sampling: if request.lattice { Some(sampling) } else { None },
        compared_modes: if annotations.len() > 1 { annotations } else { Vec::new() },
    }
}

/// A program that passes the static checks. Every run gets these texts, even if the files change
/// meanwhile.
fn program(
    path: &Path,
    request: &Request,
    options: &Options<'_>,
    flags: &Flags,
) -> Result<Program, Error> {
    let checked = castoff::check(&flags.input(path)?, options)?;
    if request.lattice || request.write_configuration.is_some() || modes::chosen(flags).len() > 1 {
        units::divided(&checked, request.by, request.has_units_in_imports(), options)
    } else {
        Ok(units::undivided(&checked))
    }
}

fn publish(study: &Study, request: &Request, flags: &Flags) -> Result<(), Error> {
    let report = &Report::of(study, request.within);
    let page = save(request.html.as_deref(), || render::html(report));
    let saved = page.and(save(request.svg.as_deref(), || render::svg(report)));
    saved.and(match flags.format {
        Format::Json => print_json(&json!(report)),
        Format::Csv => print(&render::csv(report)),
        Format::Gtp => export::for_gtp_plot(study, flags.output.as_deref()),
        _ => print(&render::text(report)),
    })
}

fn unusable(error: StoreError) -> Error {
    Error::new(ErrorKind::Usage, error.to_string())
}
