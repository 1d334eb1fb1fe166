//! The code of a session's earlier inputs, in each form that has been needed.
//!
//! An input is compiled plainly unless it is watched. Before a watched input runs, the earlier ones
//! are compiled again to record what they do, and their closures are pointed at that code. Nothing
//! is run again, so all values stay as they are.

use std::sync::Arc;

use castoff_codegen::Jit;
use castoff_codegen::Unit;
use castoff_opt::Watch;

use crate::stack;
use crate::{Analysed, Error, Options};

#[derive(Default)]
pub struct Builds {
    inputs: Vec<Built>,
    /// What the code that closures now enter records, unless a change was cut short.
    current: Option<Watch>,
}

struct Built {
    analysed: Analysed,
    /// In the order in which they were loaded.
    units: Vec<(Watch, Unit)>,
}

impl Builds {
    /// Keeps an input that has run, if it has any function.
    pub fn add(&mut self, mut analysed: Analysed, watch: Watch, unit: Unit) {
        if analysed.checked.program.functions.len() > 1 {
            // While the files are shared, the session must copy them all to add one.
            analysed.checked.sources = Arc::default();
            self.inputs.push(Built { analysed, units: vec![(watch, unit)] });
        }
    }

    /// Makes the functions of all inputs record what `wanted` says.
    pub fn switch(
        &mut self,
        wanted: castoff_opt::Options,
        options: &Options<'_>,
        jit: &mut Jit,
    ) -> Result<(), Error> {
        if self.current.take() != Some(wanted.watch) {
            for Built { analysed, units } in &mut self.inputs {
                if let Some((_, unit)) = units.iter().find(|(watch, _)| *watch == wanted.watch) {
                    jit.prefer(unit);
                    continue;
                }
                let (program, module) =
                    (&analysed.checked.program, analysed.lower(options, wanted));
                let (_, latest) = units.last().expect("the input has been loaded");
                let unit = stack::for_compiler(|| jit.load_again(latest, program, &module))?;
                units.push((wanted.watch, unit));
            }
        }
        self.current = Some(wanted.watch);
        Ok(())
    }
}
