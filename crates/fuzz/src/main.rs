//! The command that runs long campaigns.

mod campaign;

use std::ops::Range;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use castoff_fuzz::{Style, deep_program, deep_script, generate};
use clap::Parser;

use crate::campaign::{Campaign, Settings};

/// Tests Castoff on random input. Exits with 1 if it finds a fault.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Runs generated programs under every analysis, with --audit and with --gc-stress
    Programs {
        /// Also compares with js-slang, which `COMMAND --serve` starts
        #[arg(long, value_name = "COMMAND")]
        reference: Option<PathBuf>,
        #[command(flatten)]
        batch: Batch,
    },
    /// The same for programs with deep casts, most of which are also held against an oracle
    Deep(Batch),
    /// Holds what `check` warns of, under every analysis, against the runs of generated programs
    Warnings(Batch),
    /// Holds the counts of `profile`, under every analysis, against a plain interpreter
    Counts(Batch),
    /// Gives damaged text to the lexer, the parser and the checker
    Text {
        /// How long to go on
        #[arg(long, default_value_t = 60)]
        seconds: u32,
        /// The seeds, as FIRST..END
        #[arg(long, default_value = "0..1000000000000", value_parser = seed_range)]
        seeds: Range<u64>,
        #[command(flatten)]
        settings: Settings,
    },
    /// Prints the program of a seed
    Show {
        seed: u64,
        /// Prints the one with deep casts
        #[arg(long)]
        deep: bool,
    },
}

#[derive(clap::Args)]
struct Batch {
    /// The seeds, as FIRST..END
    #[arg(long, default_value = "0..1000", value_parser = seed_range)]
    seeds: Range<u64>,
    #[command(flatten)]
    settings: Settings,
}

impl Batch {
    fn campaign(self) -> Campaign {
        Campaign::new(self.seeds, None, self.settings)
    }
}

fn seed_range(text: &str) -> Result<Range<u64>, &'static str> {
    let bounds =
        text.split_once("..").and_then(|(first, end)| first.parse().ok().zip(end.parse().ok()));
    let range = bounds.map(|(first, end)| first..end);
    range.filter(|range| !range.is_empty()).ok_or("write two rising numbers, such as 0..1000")
}

fn main() -> ExitCode {
    let clean = match Command::parse() {
        _ if castoff_pool::is_worker() => campaign::work().map(|()| true),
        Command::Programs { reference, batch } => batch.campaign().programs(reference.as_deref()),
        Command::Deep(batch) => batch.campaign().deep(),
        Command::Warnings(batch) => batch.campaign().warnings(),
        Command::Counts(batch) => batch.campaign().counts(),
        Command::Text { seconds, seeds, settings } => {
            Campaign::new(seeds, Some(Duration::from_secs(seconds.into())), settings).text()
        }
        Command::Show { seed, deep } => {
            let case = if !deep {
                generate(seed, Style::of(seed)).case()
            } else if let Some(prediction) = deep_script(seed).and_then(|it| it.predict()) {
                prediction.case
            } else {
                deep_program(seed).case()
            };
            print!("// --chapter {}\n{}", case.chapter, case.text);
            Ok(true)
        }
    };
    match clean {
        Ok(clean) => ExitCode::from(u8::from(!clean)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
