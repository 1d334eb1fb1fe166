//! What a report says of a lattice.

use std::path::Path;

use super::table::Table;
use super::words::{exactly, percent, plural, ratio};
use crate::report::{Lattice, Point, ProgramReport};
use crate::{Fixed, Grain, Report};

/// A longer configuration is not spelt out unit by unit.
const MOST_NAMED: usize = 12;
/// The same, in a cell of a table.
const MOST_IN_A_CELL: usize = 3;
/// How many configurations are listed as slow.
const SLOWEST: usize = 5;

/// The figures of one program's lattice, or of all together.
pub fn summary(
    lattice: &Lattice<'_>,
    program: Option<&ProgramReport<'_>>,
    report: &Report<'_>,
) -> Vec<String> {
    let units = program.map(|program| program.units.len());
    if units == Some(0) {
        return vec!["Lattice: there are no annotations, so only one configuration.".to_owned()];
    }
    let worst = lattice.worst_configuration;
    let fair = match lattice.probes {
        0 => String::new(),
        probes => format!(
            ": {} and a fair sample of {}",
            plural(probes, "probe"),
            lattice.configurations - probes
        ),
    };
    let summary = format!(
        "Lattice under {}: {}{}{fair}, of which {} are within {}×.\n\
         To the untyped program: mean {:.2}×, worst {}.",
        report.settings.analysis,
        plural(lattice.configurations, "configuration"),
        units.map_or_else(String::new, |units| format!(" of {}", plural(units, "unit"))),
        percent(lattice.within.share),
        lattice.within.ratio,
        lattice.mean,
        ratio(worst.overhead),
    );
    if !worst.configuration.typed().contains(&true) {
        return vec![summary, "No configuration is slower than the untyped program.".to_owned()];
    }
    let which = match program {
        Some(program) => format!("with types on {}", typed(&worst, program, MOST_NAMED)),
        None => format!("of {}", worst.file),
    };
    let [low, high] = worst.overhead.0.interval();
    let detail = format!(
        "The worst is {}{}, {which}: {low:.2}× to {high:.2}× {}.",
        if worst.probe { "the probe " } else { "" },
        worst.configuration,
        if worst.retimed { "when timed again" } else { "and not yet timed again" },
    );
    vec![summary, detail]
}

/// What probes are, if there are any.
pub fn probes(lattice: &Lattice<'_>) -> Option<String> {
    if lattice.probes == 0 {
        return None;
    }
    Some(format!(
        "A probe has one unit untyped, and is timed because that changes how many casts are kept.\n\
         The mean and the share within {}× leave out {}, and the worst does not.",
        lattice.within.ratio,
        plural(lattice.probes, "probe"),
    ))
}

/// What the letters stand for if they are files, and which types are in no unit.
pub fn units(program: &ProgramReport<'_>, report: &Report<'_>) -> Vec<String> {
    let sampling = report.settings.sampling;
    let by_module = sampling.is_some_and(|sampling| sampling.grain == Grain::Module);
    let mut remarks = Vec::new();
    if by_module {
        let names: Vec<_> = names(program).collect();
        remarks.push(format!("The units, in the order in which they run: {}.", names.join(", ")));
    }
    let Fixed { assertions, annotations } = program.fixed;
    let stays = "Every configuration, even the untyped one, has";
    if assertions > 0 {
        let why = match by_module {
            true => " in prepended files",
            false => "; with `--by module`, an `as` goes with its file",
        };
        remarks.push(format!("{stays} {assertions} `as`{why}."));
    }
    if annotations > 0 {
        let place = match by_module || sampling.is_some_and(|sampling| sampling.imports) {
            true => "prepended files",
            false => "other files; `--imports` or `--by module` gives imported files units",
        };
        remarks.push(format!("{stays} {} in {place}.", plural(annotations, "annotation")));
    }
    remarks
}

/// The slowest configurations whose casts have been counted.
pub fn slowest(program: &ProgramReport<'_>) -> Table {
    let mut points: Vec<_> = program.configurations.iter().collect();
    points.retain(|_| !program.units.is_empty());
    points.sort_by(|a, b| b.ratio().total_cmp(&a.ratio()));
    let rows = points.into_iter().take(SLOWEST).filter_map(|point| {
        Some(vec![
            point.configuration.to_string(),
            typed(point, program, MOST_IN_A_CELL),
            if point.probe { "probe" } else { "fair" }.to_owned(),
            exactly(point.kept?),
            ratio(point.overhead),
        ])
    });
    Table::new(["Slowest configurations", "types on", "sample", "kept casts", "to untyped"], rows)
}

/// The names of the units, without the folder of the entry file.
fn names<'a>(program: &ProgramReport<'a>) -> impl Iterator<Item = &'a str> {
    let folder = Path::new(program.file).parent().unwrap_or(Path::new(""));
    program.units.iter().map(move |unit| {
        let inner = Path::new(&unit.name).strip_prefix(folder).ok();
        inner.and_then(Path::to_str).unwrap_or(&unit.name)
    })
}

/// Which units have their types, in words that name at most `most` of them.
fn typed(point: &Point<'_>, program: &ProgramReport<'_>, most: usize) -> String {
    let those = |wanted: bool| {
        let units = names(program).zip(point.configuration.typed());
        units.filter(|(_, typed)| **typed == wanted).map(|(name, _)| name).collect::<Vec<_>>()
    };
    let (typed, untyped) = (those(true), those(false));
    if typed.is_empty() {
        "none".to_owned()
    } else if typed.len() <= most && !point.probe {
        typed.join(", ")
    } else if (1..=most).contains(&untyped.len()) {
        format!("all but {}", untyped.join(", "))
    } else {
        plural(typed.len(), "unit")
    }
}
