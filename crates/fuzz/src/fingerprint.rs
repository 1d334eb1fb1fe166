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
    let (module, sources) = (&compiled.module, &compiled.analysed.checked.sources);
    let program = &compiled.analysed.checked.program;
    let mut hasher = DefaultHasher::new();
    (module.pairs_grow, &module.steps).hash(&mut hasher);
    let listing = module.to_string();
    for function in listing.split("\n}\n") {
        let mut renamed = FxHashMap::default();
        for word in function.split_inclusive(|character: char| !character.is_ascii_alphanumeric()) {
            let name = word.trim_end_matches(|character: char| !character.is_ascii_alphanumeric());
            let (prefix, digits) =
                name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
            match (prefix, digits.parse()) {
                ("v" | "b", Ok(_)) => {
                    let next = renamed.len();
                    renamed.entry(name).or_insert(next).hash(&mut hasher);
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
                        let in_library =
                            program.functions[cast.owner].origin == castoff::core::Origin::Library;
                        let may_fail =
                            |line| in_library || sources.position(cast.blame).line == line;
                        (id, failing_line.is_some_and(may_fail)).hash(&mut hasher);
                    }
                    other => format!("{other:?}").hash(&mut hasher),
                },
                _ => name.hash(&mut hasher),
            }
            word[name.len()..].hash(&mut hasher);
        }
    }
    hasher.finish()
}
