//! A scripted toolchain, and short ways to run a study on it.

use castoff_measure::{
    Build, Cast, Cause, Census, Failure, Fate, File, Grain, Job, Outcome, Phases, Place, Program,
    Progress, Report, Sampling, Settings, Store, Study, Toolchain, Unit, conduct,
};
use serde_json::{Value, json};

/// It has a cast on `a`, and one on `a < b` around that.
pub const TEXT: &str = "a < b ? \"</code><script>\" : 2;\n";

type Meddler = Box<dyn FnMut(&Job, &mut Outcome) -> Result<(), Cause>>;

/// The floor takes 1 s, `full` 2 s, its removal alone 3 s and `none` 6 s. A configuration takes 1 s,
/// and a tenth more for each typed unit.
pub struct Fake {
    pub jobs: Vec<Job>,
    meddle: Meddler,
}

impl Fake {
    pub fn steady() -> Self {
        Self::meddling(|_, _| Ok(()))
    }

    pub fn meddling(meddle: impl FnMut(&Job, &mut Outcome) -> Result<(), Cause> + 'static) -> Self {
        Self { jobs: Vec::new(), meddle: Box::new(meddle) }
    }

    /// A whole study of `programs`.
    pub fn study(&mut self, settings: Settings, programs: &[(&str, usize)]) -> Study {
        let mut store = Store::in_memory(settings);
        assert!(self.conduct(&mut store, programs, "1/1"));
        store.into_study()
    }

    /// Whether a shard ran to its end. A program is a name and a number of units.
    pub fn conduct(&mut self, store: &mut Store, programs: &[(&str, usize)], shard: &str) -> bool {
        let programs = programs.iter().map(|&(name, units)| {
            let units = (0..units).map(|unit| Unit { name: format!("f{unit}"), annotations: 2 });
            let file = File { name: name.to_owned(), text: TEXT.to_owned() };
            let (imports, fixed) = Default::default();
            (name.to_owned(), Ok(Program { file, imports, units: units.collect(), fixed }))
        });
        conduct(store, programs.collect(), shard.parse().unwrap(), self).is_ok()
    }
}

impl Toolchain for Fake {
    fn run(&mut self, job: &Job, progress: Progress) -> Result<Outcome, Failure> {
        assert!(progress.done < progress.planned);
        self.jobs.push(job.clone());
        let (seconds, census) = match (&job.configuration, &job.build) {
            (Some(one), _) => (1.0 + 0.1 * one.to_string().matches('t').count() as f64, None),
            (_, Build::Floor | Build::AnalysisAlone(_)) => (1.0, None),
            (_, Build::Ordinary(name)) => (if name == "full" { 2.0 } else { 6.0 }, None),
            (_, Build::RemovalAlone(_)) => (3.0, None),
            (_, Build::Counting(name)) => (99.0, Some(census(&job.file, name == "full"))),
        };
        let phases = Phases { check: 0.001, analyse: 0.002, optimise: 0.003, generate: 0.004 };
        let mut outcome =
            Outcome { output: 7, phases, seconds, kept: 1, census: census.unwrap_or_default() };
        let failed = |cause| Failure { cause, message: "=Line 1: <boom>".to_owned() };
        (self.meddle)(job, &mut outcome).map(|()| outcome).map_err(failed)
    }
}

fn census(file: &File, is_full: bool) -> Census {
    let cast = |library, bytes, kind: &str| Cast {
        place: Place {
            file: if library { "lists.js" } else { &file.name }.to_owned(),
            line: 1,
            column: 1,
            bytes,
        },
        library,
        kind: kind.to_owned(),
        expects: "number".to_owned(),
    };
    let fate = |kept, count| Fate {
        kept,
        executed: count * u64::from(kept),
        reason: "\"so\"".into(),
        root: None,
        work: None,
    };
    Census {
        files: vec![file.clone()],
        casts: vec![
            cast(false, 0..1, "operand"),
            cast(false, 0..5, "condition"),
            cast(true, 0..9, "operand"),
        ],
        fates: vec![fate(true, 10), fate(!is_full, 200), fate(!is_full, 3000)],
        roots: Vec::new(),
        specialises: is_full,
        notice: None,
    }
}

pub fn settings(samples: Option<usize>) -> Settings {
    Settings {
        version: "1.2.3".to_owned(),
        options: Default::default(),
        compared: vec!["none".to_owned(), "full".to_owned()],
        analysis: "full".to_owned(),
        rounds: 3,
        seed: 42,
        sampling: samples.map(|samples| Sampling {
            grain: Grain::Function,
            samples,
            probes: 0,
            imports: false,
        }),
        compared_modes: Vec::new(),
    }
}

/// The JSON report, rounded so that figures can be compared with `==`.
pub fn report(study: &Study) -> Value {
    fn round(value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(round),
            Value::Object(fields) => fields.values_mut().for_each(round),
            _ if value.is_f64() => *value = json!((value.as_f64().unwrap() * 1e6).round() / 1e6),
            _ => {}
        }
    }
    let mut report = json!(Report::of(study, 1.15));
    round(&mut report);
    report
}
