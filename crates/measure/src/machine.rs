//! The computer on which times were taken.

use std::{env, fmt, fs, thread};

use serde::{Deserialize, Serialize};

/// What a reader needs to know of a computer. It names no host and no user, since results are shared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Machine {
    processor: String,
    cores: usize,
    architecture: String,
    system: String,
}

impl Machine {
    /// This computer.
    pub fn here() -> Self {
        let read = |path| fs::read_to_string(path).unwrap_or_default();
        let processors = read("/proc/cpuinfo");
        let model = processors.lines().find_map(|line| line.strip_prefix("model name"));
        let processor = model.unwrap_or("unknown processor").trim_start_matches(['\t', ' ', ':']);
        let system = format!("{} {}", env::consts::OS, read("/proc/sys/kernel/osrelease"));
        Self {
            processor: processor.to_owned(),
            cores: thread::available_parallelism().map_or(1, usize::from),
            architecture: env::consts::ARCH.to_owned(),
            system: system.trim().to_owned(),
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { processor, cores, architecture, system } = self;
        write!(f, "{processor} ({cores} × {architecture}), {system}")
    }
}
