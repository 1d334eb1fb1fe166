//! An audit asserts the parts of deep casts that an analysis has dropped.

use castoff::core::deep::Doubts;
use castoff::core::{Facts, Program};
use castoff::{Analysis, Captured, Detail, ErrorKind, Input, Options};

/// Keeps every cast, and wrongly claims that no part of any type is in doubt.
struct Careless {
    /// Whether it also claims that each cast is a shallow test.
    proves_casts: bool,
}

impl Analysis for Careless {
    fn name(&self) -> &str {
        "careless"
    }

    fn analyse(&self, _: &Program, _: Detail) -> Facts {
        Facts::default()
    }

    fn doubts(&self, program: &Program, _: Detail) -> Option<Doubts> {
        let mut doubts = Doubts::default();
        doubts.proved.extend(program.casts.keys().filter(|_| self.proves_casts));
        Some(doubts)
    }
}

fn run(text: &str, analysis: &dyn Analysis, audit: bool) -> Result<String, ErrorKind> {
    let options = Options { analysis, audit, ..Options::default() };
    let compiled = castoff::compile(&Input::new("a.js", text).enforced_deeply(), &options).unwrap();
    compiled.run(&mut Captured::default()).map_err(|error| error.kind)
}

#[test]
fn an_audit_catches_a_part_that_was_wrongly_dropped() {
    let programs = [
        "const id = x => x; const p: Pair<number, number[]> = id(pair(1, ['a'])); 1;",
        "const a = [1]; const p: Pair<number, number[]> = pair(1, a); a[0] = 'a'; 1;",
        "const id = x => x; const f: () => number = id(() => 'a'); id(f)(); 1;",
    ];
    for text in programs {
        let none = castoff::analysis_named("none").unwrap();
        assert_eq!(run(text, none, true), Err(ErrorKind::Failed), "{text}");
        for proves_casts in [false, true] {
            let careless = Careless { proves_casts };
            assert_eq!(run(text, &careless, false), Ok("1".to_owned()), "{text}");
            assert_eq!(run(text, &careless, true), Err(ErrorKind::Fault), "{text}");
        }
    }
}
