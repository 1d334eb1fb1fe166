//! Telling whether two configurations made the same code, so that only one need be run.
//!
//! Generating machine code is most of the cost of a run, and the optimiser often ends with the same
//! module from different facts. Only the numbering of its values and checks then differs.

use std::hash::{DefaultHasher, Hash, Hasher};

use castoff::Compiled;
use castoff::opt::ir::{Check, CheckId, SiteId};
use rustc_hash::FxHashMap;

/// A hash of the module, up to renaming. A cast and the audit of the same cast differ only in how
/// they fail, so they count as the same unless the program is known to fail on their line.
pub fn fingerprint(compiled: &Compiled, failing_line: Option<u32>) -> u64 {
    let (module, checked) = (&compiled.module, &compiled.analysed.checked);
    let mut hasher = DefaultHasher::new();
    (module.pairs_grow, &module.steps).hash(&mut hasher);
    for function in module.to_string().split("\n}\n") {
        let mut renamed = FxHashMap::default();
        let mut start = 0;
        for (before, number) in numbers(function) {
            let text = &function[start..before];
            start = before + number.len();
            hasher.write(text.as_bytes());
            let prefix = &text[text.trim_end_matches(char::is_alphabetic).len()..];
            match (prefix, number.parse()) {
                ("v" | "b", Ok(index)) => {
                    let next = renamed.len();
                    renamed.entry((prefix, index)).or_insert(next).hash(&mut hasher);
                }
                ("site", Ok(index)) if module.sites.is_valid(SiteId::from_u32(index)) => {
                    let outward = |site: &SiteId| module.sites[*site].caller;
                    let sites = std::iter::successors(Some(SiteId::from_u32(index)), outward);
                    sites.for_each(|site| module.sites[site].span.hash(&mut hasher));
                }
                ("check", Ok(index)) => match module.checks.get(CheckId::from_u32(index)) {
                    Some(Check::Cast(id, _)) => (id, false).hash(&mut hasher),
                    Some(Check::RemovedCast(id, cast)) => {
                        // A failure in the library is blamed on the user's line.
                        let anywhere = checked.program.is_library(cast.owner);
                        let may_fail =
                            |line| anywhere || checked.sources.position(cast.blame).line == line;
                        (id, failing_line.is_some_and(may_fail)).hash(&mut hasher);
                    }
                    other => format!("{other:?}").hash(&mut hasher),
                },
                _ => number.hash(&mut hasher),
            }
        }
        function[start..].hash(&mut hasher);
    }
    hasher.finish()
}

/// Each run of digits, and where it starts.
fn numbers(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        let start = at + bytes[at..].iter().position(u8::is_ascii_digit)?;
        at = start + bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        Some((start, &text[start..at]))
    })
}
