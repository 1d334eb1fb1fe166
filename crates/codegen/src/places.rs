//! From the numbers that compiled code reports back to places in the program.

use castoff_core::Cast;
use castoff_opt::{Module, ir};
use castoff_runtime::{Cause, Stopped};
use castoff_source::Span;

/// A program that did not reach its end.
#[derive(Debug)]
pub struct Failure {
    /// Why.
    pub cause: Cause,
    /// The check that failed, if that is why.
    pub check: Option<Check>,
    /// Where in the user's program, if that is known.
    pub place: Option<Span>,
    /// The site that a failed deep cast blames.
    pub blamed: Option<Span>,
    /// The calls that were under way, innermost first. A tail call may have left no trace.
    pub callers: Vec<Span>,
}

/// A check in compiled code.
#[derive(Clone, Debug)]
pub enum Check {
    /// A kept cast. The failure's other value is the argument count for a callee, and the left
    /// operand for a right one.
    Cast(Cast),
    /// That the variable of this name has been defined.
    Uninitialised(String),
    /// A claim of the analysis, which this states.
    Audit(String),
}

/// The numbers of a module's first site and first check.
#[derive(Clone, Copy)]
pub struct FirstIds {
    pub site: u32,
    pub check: u32,
}

/// The sites, checks and functions of every module that a machine has loaded.
#[derive(Default)]
pub struct Places {
    pub sites: Vec<(Span, Option<u32>)>,
    pub checks: Vec<ir::Check>,
    /// The first of the types that only an audit checks, if there are any.
    first_asserted: Option<usize>,
    pub functions: Vec<Span>,
}

impl Places {
    pub fn add(&mut self, module: &Module) -> FirstIds {
        let first = FirstIds { site: self.sites.len() as u32, check: self.checks.len() as u32 };
        let sites = module.sites.values();
        self.sites
            .extend(sites.map(|site| (site.span, site.caller.map(|id| first.site + id.as_u32()))));
        self.checks.extend(module.checks.values().cloned());
        let types = &module.types;
        self.first_asserted = Some(types.first_asserted).filter(|&it| it < types.unions.len());
        first
    }

    pub fn add_function(&mut self, span: Span) -> u32 {
        self.functions.push(span);
        self.functions.len() as u32 - 1
    }

    pub fn explain(&self, stopped: Stopped) -> Failure {
        let Stopped { cause, site, mut callers } = stopped;
        let (check, blamed) = match &cause {
            Cause::Check { check, .. } => (Some(*check), None),
            Cause::Breach(breach) => (Some(breach.blamed.check), Some(breach.blamed.site)),
            _ => (None, None),
        };
        let check = check.map(|check| &self.checks[check as usize]);
        let blamed = blamed.and_then(|site| self.sites.get(site as usize)).map(|site| site.0);
        // The library blames the user's call, which is then also the innermost frame.
        if let Some(site) = site.filter(|site| callers.first() != Some(site)) {
            callers.insert(0, site);
        }
        let with_inlined =
            |site| std::iter::successors(Some(site), |&id| self.sites[id as usize].1);
        let mut spans =
            callers.into_iter().flat_map(with_inlined).map(|id| self.sites[id as usize].0);
        // A deferred cast is made far from where it stands, and so has no site.
        let place = match check {
            Some(ir::Check::Cast(_, cast) | ir::Check::RemovedCast(_, cast)) if site.is_none() => {
                Some(cast.blame)
            }
            _ => spans.next(),
        };
        let call = match &cause {
            Cause::Breach(breach) => breach.call.and_then(|site| self.sites.get(site as usize)),
            _ => None,
        };
        let place = call.map(|site| site.0).or(place);
        let was_proved = matches!((&cause, self.first_asserted),
            (Cause::Breach(breach), Some(first)) if breach.ty.as_u32() as usize >= first);
        let check = check.map(|check| match check {
            _ if was_proved => Check::Audit("this part of a type cannot be broken".to_owned()),
            ir::Check::Cast(_, cast) => Check::Cast(cast.clone()),
            ir::Check::RemovedCast(_, cast) => {
                Check::Audit(format!("this {} cast cannot fail", cast.kind.name()))
            }
            ir::Check::Fact(claim) => Check::Audit(claim.clone()),
            ir::Check::Initialised(name) => Check::Uninitialised(name.clone()),
        });
        Failure { cause, check, place, blamed, callers: spans.collect() }
    }
}
