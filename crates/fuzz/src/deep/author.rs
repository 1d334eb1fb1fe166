//! Writing a random script, with the oracle at hand.
//!
//! A fault takes several steps on the same few values. So a script is a row of scenes. Each makes a
//! value, some of whose parts have been cast already, and casts it a few times. It then pokes at
//! the value and its parts, with writes and calls that show what they have been held to. The oracle
//! tries each step before it is kept, so a file gets to its last step.
//!
//! Each script leaves out some kinds of value and type, and dwells on others. That is swarm testing.

mod typed;

use fastrand::Rng;

use super::describe::{Describer, Manner};
use super::model::{Object, Value};
use super::oracle::{Oracle, Verdict};
use super::script::{Name, Operand, Script, Step};
use super::types::{ATOMS, FIELDS, POINT, RUNE, Type};

/// A longer type would make a finding hard to read, and the oracle slow.
const LONGEST_TYPE: usize = 400;

#[derive(Clone, Copy)]
enum Making {
    Pair,
    List,
    Twins,
    Array,
    Record,
    Function,
    Opaque,
}

struct Author {
    rng: Rng,
    oracle: Oracle,
    script: Script,
    /// What this script draws from. Each thing is here as often as it is likely.
    makings: Vec<Making>,
    manners: Vec<Manner>,
    /// Whether functions often stand where atoms would.
    has_function_leaves: bool,
    /// Whether its scenes are those of [`typed`].
    is_typed: bool,
    /// The names that the present scene has declared.
    scene: Vec<Name>,
    /// Whether a refused step may end a file, and whether a step has been kept that none may follow.
    may_end: bool,
    has_ended: bool,
}

/// So many of each of the `usual` things, and none, as many or four times as many of each `other`.
fn swarm<T: Copy>(rng: &mut Rng, usual: &[(T, usize)], others: &[(T, usize)]) -> Vec<T> {
    let others = others.iter().map(|&(thing, count)| (thing, count * [0, 0, 1, 4][rng.usize(..4)]));
    usual.iter().copied().chain(others).flat_map(|(thing, count)| vec![thing; count]).collect()
}

impl Script {
    /// The script of a seed.
    pub fn of(seed: u64) -> Self {
        let mut author = Author::new(Rng::with_seed(seed));
        let scenes = author.rng.u32(2..if author.script.is_interactive { 6 } else { 4 });
        // A typed scene is about twice as long.
        let scenes = if author.is_typed { scenes / 2 } else { scenes };
        let mut earlier = None;
        for scene in 1..=scenes {
            earlier = Some(match author.is_typed {
                true => author.play_typed_scene(scene == scenes),
                false => author.play_scene(earlier, scene == scenes),
            });
        }
        author.script
    }
}

impl Author {
    fn new(mut rng: Rng) -> Self {
        let (has_modules, is_interactive) = (rng.u32(..5) == 0, rng.bool());
        let is_typed = rng.bool();
        let makings = swarm(
            &mut rng,
            &[
                (Making::Pair, 6),
                (Making::Function, 1),
                (Making::Twins, 2 * usize::from(is_typed)),
                (Making::Array, 2 * usize::from(is_typed)),
                (Making::Opaque, 2 * usize::from(has_modules)),
            ],
            &[(Making::List, 1), (Making::Array, 2), (Making::Record, 2), (Making::Function, 2)],
        );
        let manners = swarm(
            &mut rng,
            &[
                (Manner::Outline, if is_typed { 32 } else { 8 }),
                (Manner::Alias, 4 * usize::from(has_modules)),
            ],
            &[
                (Manner::Alias, 1),
                (Manner::Variants, 3),
                (Manner::Overlap, 3),
                (Manner::Union, 1),
                (Manner::Intersection, 1),
                (Manner::UnionOfIntersections, 1),
                (Manner::Complement, 1),
            ],
        );
        let script = Script { steps: Vec::new(), has_modules, is_interactive };
        let (has_function_leaves, (oracle, scene, may_end, has_ended)) =
            (rng.bool(), Default::default());
        Self {
            rng,
            oracle,
            script,
            makings,
            manners,
            has_function_leaves,
            is_typed,
            scene,
            may_end,
            has_ended,
        }
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.rng.u32(..count) == 0
    }

    /// Adds a step if the script can have it. Gives its name if it declares that.
    fn add(&mut self, step: Step) -> Option<Name> {
        let (name, mut after) = (Name(self.script.steps.len()), self.oracle.clone());
        let is_last = match after.perform(name, &step) {
            _ if self.has_ended => return None,
            Verdict::Passes => false,
            Verdict::Refused(_) if self.script.is_interactive => false,
            Verdict::Refused(_) if self.may_end => true,
            // It is rare, and shows that a part has been held to no type.
            Verdict::Lapses => true,
            Verdict::Refused(_) | Verdict::Open => return None,
        };
        (self.oracle, self.has_ended) = (after, is_last);
        self.script.steps.push((name, step));
        let declared = Some(name).filter(|name| self.oracle.names.contains_key(name));
        self.scene.extend(declared);
        declared
    }

    /// Gives the scene's value. It often holds that of the `earlier` scene, with all its marks.
    fn play_scene(&mut self, earlier: Option<Operand>, is_last: bool) -> Operand {
        self.scene.clear();
        let depth = [1, 2, 2, 2, 3][self.rng.usize(..5)];
        let whole = match earlier {
            Some(earlier) if self.rng.bool() => {
                let mut parts = [earlier, self.pair_of_atoms()];
                self.rng.shuffle(&mut parts);
                self.declare(Step::Pair(parts))
            }
            _ => self.make(depth),
        };
        for _ in 0..[1, 1, 2, 3][self.rng.usize(..4)] {
            self.cast(whole);
        }
        self.may_end = is_last;
        for _ in 0..self.rng.u32(3..9) {
            let part = self.in_scene().unwrap_or(whole);
            let subject = if self.one_in(3) { whole } else { part };
            match self.rng.u32(..12) {
                0 => self.cast(subject),
                1 => self.claim(subject),
                _ => self.poke(subject),
            }
        }
        whole
    }

    fn pair_of_atoms(&mut self) -> Operand {
        let parts = [self.atom(), self.atom()];
        self.declare(Step::Pair(parts))
    }

    fn atom(&mut self) -> Operand {
        Operand::Atom(ATOMS[self.rng.usize(..ATOMS.len())])
    }

    /// A value of this scene that is no atom.
    fn in_scene(&mut self) -> Option<Operand> {
        let has_inside = |name: &&Name| !matches!(self.oracle.names[*name], Value::Atom(_));
        let names: Vec<_> = self.scene.iter().filter(has_inside).collect();
        self.rng.choice(names).map(|&name| Operand::Name(name))
    }

    /// An atom, an earlier value, or a new one of at most `depth` layers.
    fn operand(&mut self, depth: u32) -> Operand {
        let earlier = Name(self.rng.usize(..=self.script.steps.len()));
        match self.rng.u32(..20) {
            0 if self.oracle.names.contains_key(&earlier) => Operand::Name(earlier),
            1 | 2 => self.in_scene().unwrap_or_else(|| self.atom()),
            3..15 if depth > 0 => {
                let new = self.make(depth);
                // The marks of a part's own cast would hide a fault in the cast of the whole.
                if self.one_in(if self.is_typed { 10 } else { 2 }) {
                    self.cast(new);
                }
                new
            }
            3..9 if self.has_function_leaves => self.function(0),
            19 if self.is_typed => {
                let atom = self.atom();
                self.doubt(atom)
            }
            _ => self.atom(),
        }
    }

    fn operands(&mut self, count: usize, depth: u32) -> Vec<Operand> {
        (0..count).map(|_| self.operand(depth)).collect()
    }

    /// A new value of at most `depth` layers, which is at least 1.
    fn make(&mut self, depth: u32) -> Operand {
        let (count, inner) = (self.rng.usize(..4), depth - 1);
        let step = match self.makings[self.rng.usize(..self.makings.len())] {
            Making::Opaque => Step::Opaque(if self.rng.bool() { RUNE } else { POINT }),
            Making::Pair => Step::Pair([self.operand(inner), self.operand(inner)]),
            Making::List => Step::Ones(self.rng.usize(1..24)),
            Making::Twins => return self.twins(inner),
            Making::Array => Step::Array(self.operands(count, inner)),
            Making::Record => {
                let parts = self.operands(count.min(FIELDS.len()), inner);
                Step::Record(FIELDS.into_iter().zip(parts).collect())
            }
            Making::Function => return self.function(inner.min(1)),
        };
        self.declare(step)
    }

    fn function(&mut self, result_depth: u32) -> Operand {
        let arity = [0, 1, 1, 1, 1, 2][self.rng.usize(..6)];
        let is_identity = arity > 0 && self.rng.bool();
        let result = if is_identity { None } else { Some(self.operand(result_depth)) };
        self.declare(Step::Function { arity, result })
    }

    fn declare(&mut self, step: Step) -> Operand {
        self.add(step).map_or_else(|| self.atom(), Operand::Name)
    }

    fn describer(&mut self) -> Describer<'_> {
        let Self { rng, oracle, scene, manners, script, .. } = self;
        Describer { rng, oracle, others: scene, manners, has_modules: script.has_modules }
    }

    fn annotation(&mut self, operand: Operand) -> Option<Type> {
        let value = self.oracle.value(operand).ok()?;
        let ty = match self.is_typed {
            true => self.describer().describe_anew(&value, typed::LAYERS + 1),
            false => self.describer().annotation(&value),
        };
        Some(ty).filter(|ty| ty.to_string().len() <= LONGEST_TYPE)
    }

    fn cast(&mut self, operand: Operand) {
        let operand = if self.one_in(30) { self.atom() } else { operand };
        if let Some(ty) = self.annotation(operand) {
            self.add(Step::Cast(operand, ty));
        }
    }

    fn claim(&mut self, operand: Operand) {
        if let Some(ty) = self.annotation(operand) {
            let answer = self.rng.bool();
            self.add(Step::Claim(operand, ty, answer));
        }
    }

    /// Calls a value or writes to it, or reads a part and does so to that.
    fn poke(&mut self, subject: Operand) {
        let Operand::Name(name) = subject else { return };
        match self.oracle.names[&name].clone() {
            Value::Atom(_) => {}
            Value::Function(function) => {
                let arguments = (0..function.arity).map(|_| self.brought()).collect();
                self.add(Step::Call(name, arguments));
            }
            Value::Object(object) => {
                let Object { fields, parts, .. } = self.oracle.heap.objects[object].clone();
                // Now and then a write adds an element, or leaves a hole.
                let beyond = if parts.is_empty() || self.one_in(10) { 2 } else { 0 };
                let at = self.rng.usize(..parts.len() + beyond);
                let is_function = matches!(parts.get(at), Some(Value::Function(_)));
                let read = match fields {
                    Some(_) => Step::Field(name, FIELDS[at % FIELDS.len()]),
                    None if self.one_in(if is_function { 2 } else { 8 }) => Step::Element(name, at),
                    None => return self.write(name, at),
                };
                if let Some(part) = self.add(read) {
                    self.poke(Operand::Name(part));
                }
            }
        }
    }

    /// What a write or a call brings.
    fn brought(&mut self) -> Operand {
        let depth = [0, 1, 2][self.rng.usize(..3)];
        self.operand(depth)
    }

    /// Whether or not the write is refused, its value is often poked at next.
    fn write(&mut self, object: Name, at: usize) {
        let value = self.brought();
        self.add(Step::Write(object, at, value));
        if self.rng.bool() {
            self.poke(value);
        }
    }
}
