//! Holding the printed types of a program's top-level names against a run.
//!
//! A copy of the program prints a sketch, to a bounded depth, of each name's value and of the first
//! calls of each function. A sketch may be too small to judge, and a type variable or an arrow inside a
//! type is not looked into, so some false types go unseen.

use std::collections::BTreeMap;

use castoff::core::{ExprKind, FunctionId, Program, VarId};
use castoff::source::{Span, Variant};
use castoff::{ANALYSES, Analysis, ErrorKind, Type};
use castoff_types::notation::{Arrow, Graph, Member, Node};
use serde::Deserialize;

use crate::{Case, Fault, Finding, without_panic};

const PRELUDE: &str = include_str!("witness.js");
/// The fields that the generator's records have.
const FIELDS: [&str; 4] = ["a", "b", "c", "tag"];

/// Which of an analysis's types are held against the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Printing {
    /// Those of `castoff types`.
    Names,
    /// Those of `castoff types --compiled`.
    Compiled,
}

/// A value, as far as it was looked into.
#[derive(Debug, Deserialize)]
enum Sketch {
    Number(String),
    String(String),
    Boolean(bool),
    Null,
    Undefined,
    Function,
    Array(Vec<Sketch>),
    SomeArray,
    /// An absent field is `Undefined`.
    Record(BTreeMap<String, Sketch>),
}

/// Checks that a run of the program without its annotations bears out the types that `analysis`
/// prints, and says how many values and calls it has seen.
pub fn check_types(
    case: &Case,
    analysis: &dyn Analysis,
    printing: Printing,
) -> Result<usize, Finding> {
    without_panic(|| {
        // The prelude needs the last chapter, in which `===` has no casts.
        let case = Case { chapter: 4, ..case.erased() };
        let Ok(checked) = case.check() else { return Ok(0) };
        let (program, typing) =
            (&checked.program, checked.types(&castoff::Options { analysis, ..case.options() }));
        let names = top_level(program);
        let outcome = watched(&case, program, &names).run(ANALYSES[0]);
        assert!(
            !outcome.is(ErrorKind::Rejected),
            "the watched program is refused: {}",
            outcome.error
        );
        let types: Vec<Option<Type>> = names
            .iter()
            .map(|name| match printing {
                Printing::Names => typing.of_name(name.variable),
                Printing::Compiled => typing.of_copies(name.function?),
            })
            .collect();
        // The other analyses may print only the arrows that need no cast.
        let is_complete = printing == Printing::Compiled
            || ["full", "soft", "constraints"].contains(&analysis.name());
        let sightings = outcome.output.lines().filter_map(|line| line.strip_prefix("witness "));
        let mut seen = 0;
        for sighting in sightings {
            let (index, given, value): (usize, Option<Sketch>, Sketch) =
                serde_json::from_str(sighting).expect("the prelude writes JSON");
            let Some(ty) = &types[index] else { continue };
            seen += 1;
            let judge = Judge(ty.graph());
            let complaint = match given {
                None if judge.union(&value, ty.members()) == Some(false) => {
                    format!("holds {value:?}")
                }
                Some(Sketch::Array(given))
                    if judge.refutes(ty.members(), &given, &value, is_complete) =>
                {
                    format!("returns {value:?} for {given:?}")
                }
                _ => continue,
            };
            let name = &program.variables[names[index].variable].name;
            let flag = if printing == Printing::Compiled { " --compiled" } else { "" };
            let detail = format!(
                "types --chapter 4 --analysis {}{flag}: `{name}: {ty}` {complaint}",
                analysis.name()
            );
            return Err(Finding { fault: Fault::Type, detail });
        }
        Ok(seen)
    })
}

/// A name that the top level of the entry file declares.
struct Name {
    variable: VarId,
    initialiser: Span,
    /// The function that it always holds.
    function: Option<FunctionId>,
}

fn top_level(program: &Program) -> Vec<Name> {
    let main = &program.functions[program.main];
    let names = program.top_level().map(|(variable, value)| {
        let function = match program.exprs[value].kind {
            ExprKind::Lambda(id) if program.functions[id].binding.is_some() => Some(id),
            _ => None,
        };
        Name { variable, initialiser: program.exprs[value].span, function }
    });
    names.filter(|name| name.initialiser.file == main.span.file).collect()
}

/// The program that prints sightings of these names.
fn watched(case: &Case, program: &Program, names: &[Name]) -> Case {
    let own = case.files().1;
    let has_records = case.options().language.variant == Variant::Extended;
    let fields = FIELDS.map(|name| format!("'\"{name}\":' + witness_sketch(r.{name}, depth)"));
    let fields = if has_records { fields.join(" + ',' + ") } else { "''".to_owned() };
    let mut text = case.text[..case.text.len() - own.len()].to_owned();
    // A first line that chooses the variant has to stay first.
    let mut copied = if own.starts_with("//") { own.find('\n').map_or(0, |at| at + 1) } else { 0 };
    text += &format!(
        "{}{PRELUDE}function witness_fields(r, depth) {{ return {fields}; }}\n",
        &own[..copied]
    );
    let mut ending = String::new();
    for (index, &Name { variable, initialiser, function }) in names.iter().enumerate() {
        let (start, end) = (initialiser.start as usize, initialiser.end as usize);
        let (name, old) = (&program.variables[variable].name, &own[start..end]);
        text += &own[std::mem::replace(&mut copied, end)..start];
        let Some(function) =
            function.map(|id| &program.functions[id]).filter(|it| it.rest.is_none())
        else {
            text += &if old.starts_with("function") {
                old.to_owned()
            } else {
                format!("witness_see({index}, 'null', {old})")
            };
            ending += &format!("witness_see({index}, 'null', {name});\n");
            continue;
        };
        let parameters =
            function.parameters.iter().map(|it| program.variables[it.variable].name.as_str());
        let parameters = parameters.collect::<Vec<_>>().join(", ");
        let call = |callee: &str| {
            format!(
                "witness_see({index}, witness_enter({index}, [{parameters}]), {callee}({parameters}))"
            )
        };
        text += &match old.strip_prefix(&format!("function {name}")) {
            Some(rest) => format!(
                "function {name}({parameters}) {{ function witness_it{rest} return {}; }}",
                call("witness_it")
            ),
            None => format!("({parameters}) => {}", call(&format!("({old})"))),
        };
    }
    Case { text: text + &own[copied..] + &ending, ..case.clone() }
}

/// Whether something holds, if that can be told.
type Verdict = Option<bool>;

fn all(verdicts: impl IntoIterator<Item = Verdict>) -> Verdict {
    let mut is_sure = true;
    for verdict in verdicts {
        if verdict == Some(false) {
            return verdict;
        }
        is_sure &= verdict.is_some();
    }
    is_sure.then_some(true)
}

fn not(verdict: Verdict) -> Verdict {
    verdict.map(|holds| !holds)
}

struct Judge<'g>(&'g Graph);

impl Judge<'_> {
    /// Whether a call shows the type of its function to be false, or if that `is_complete`, to lack an arrow.
    fn refutes(&self, ty: &[Member], given: &[Sketch], result: &Sketch, is_complete: bool) -> bool {
        let [Member::Function(arrows)] = ty else {
            return self.union(&Sketch::Function, ty) == Some(false);
        };
        let fits = |arrow: &Arrow| match arrow.rest {
            Some(_) => None,
            None => self.elements(given, &arrow.parameters, None),
        };
        let gives = |arrow: &Arrow| match (arrow.predicate, result) {
            (None, _) => self.holds(result, arrow.result),
            (Some(it), Sketch::Boolean(true)) => self.holds(&given[it.parameter], arrow.result),
            (Some(it), Sketch::Boolean(false)) if it.two_way => {
                not(self.holds(&given[it.parameter], arrow.result))
            }
            (Some(_), _) => Some(matches!(result, Sketch::Boolean(_))),
        };
        arrows.iter().any(|arrow| fits(arrow) == Some(true) && gives(arrow) == Some(false))
            || is_complete
                && !arrows.is_empty()
                && arrows.iter().all(|arrow| fits(arrow) == Some(false))
    }

    fn holds(&self, value: &Sketch, ty: Node) -> Verdict {
        self.union(value, self.0.members(ty))
    }

    fn union(&self, value: &Sketch, members: &[Member]) -> Verdict {
        not(all(members.iter().map(|member| not(self.member(value, member)))))
    }

    fn member(&self, value: &Sketch, member: &Member) -> Verdict {
        match (member, value) {
            (Member::Elided | Member::Variable(_) | Member::Named(_), _) => None,
            (Member::All(parts), _) => all(parts.iter().map(|&part| self.holds(value, part))),
            (Member::Not(part), _) => not(self.holds(value, *part)),
            (Member::Unknown, _)
            | (Member::Number, Sketch::Number(_))
            | (Member::String, Sketch::String(_))
            | (Member::Null, Sketch::Null)
            | (Member::Undefined, Sketch::Undefined) => Some(true),
            (Member::NumberLiteral(bits), Sketch::Number(text)) => {
                Some(text.parse() == Ok(f64::from_bits(*bits)))
            }
            (Member::StringLiteral(units), Sketch::String(text)) => {
                Some(text.encode_utf16().eq(units.iter().copied()))
            }
            (Member::Boolean(wanted), Sketch::Boolean(found)) => Some(wanted == found),
            (Member::Function(arrows), Sketch::Function) => arrows.is_empty().then_some(true),
            (Member::Pair(..) | Member::Array { .. }, Sketch::SomeArray) => None,
            (&Member::Pair(head, tail), Sketch::Array(parts)) => {
                self.elements(parts, &[head, tail], None)
            }
            (Member::Array { elements, rest }, Sketch::Array(parts)) => {
                self.elements(parts, elements, *rest)
            }
            (Member::Record(fields), Sketch::Record(found)) => all(fields.iter().map(|field| {
                match (found.get(&*field.name)?, self.holds(found.get(&*field.name)?, field.ty)) {
                    // The field may be absent, or may hold `undefined`.
                    (Sketch::Undefined, verdict) => {
                        verdict.filter(|&holds| holds == field.optional)
                    }
                    (_, verdict) => verdict,
                }
            })),
            _ => Some(false),
        }
    }

    fn elements(&self, parts: &[Sketch], first: &[Node], rest: Option<Node>) -> Verdict {
        let Some((fixed, later)) = parts.split_at_checked(first.len()) else { return Some(false) };
        let later = later.iter().map(|part| match (rest, part) {
            (None, _) => Some(false),
            // It may be a hole, which is no element.
            (Some(rest), Sketch::Undefined) => self.holds(part, rest).filter(|&holds| holds),
            (Some(rest), _) => self.holds(part, rest),
        });
        all(fixed.iter().zip(first).map(|(part, &ty)| self.holds(part, ty)).chain(later))
    }
}
