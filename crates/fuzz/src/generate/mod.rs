//! Writing random programs that end.
//!
//! The generator works from a type towards an expression of that type, so a program runs far, and
//! an analysis has much to prove. It then lies now and again (`trap`), so that there are casts which
//! look as safe as the others and are not.
//!
//! A program ends because loops count, recursion descends on a count or a list, and a function is
//! either never stored or calls no other (see [`Type::Leaf`]). Cyclic data is never taken for a list.
//! Its text depends on the seed alone.

mod data;
mod elements;
mod expression;
mod function;
mod garbage;
mod grids;
mod imports;
mod kernel;
mod narrow;
mod searches;
mod statement;
mod tables;
mod templates;
mod trap;
mod types;

use castoff::source::Chapter;
use fastrand::Rng;

use self::types::Type;
use crate::Generated;
use crate::harness::{ENTRY_FOLLOWS, EXTENDED};
use crate::tree::{Node, annotation, block, frame, statement};

/// Roughly the most calls and rounds of a loop that one statement may take.
const MOST_WORK: u32 = 600;
/// How long a list or an array is taken to be, and how often a function value is taken to be called.
const TYPICAL: u32 = 6;
/// Statements are added until they have about this many bytes.
const LENGTH: std::ops::Range<usize> = 60..260;

/// From this seed on, one program in ten is loops over arrays, one is searches, one is about elements,
/// and one is about grids. Those are long, so the quick tests, which start at 0, get none.
const FIRST_TABLE: u64 = 2000;
/// From these seeds on, every program is of one of those sorts.
const ONLY_TABLES: u64 = 1_000_000_000_000;
const ONLY_SEARCHES: u64 = 2 * ONLY_TABLES;
const ONLY_ELEMENTS: u64 = 3 * ONLY_TABLES;
const ONLY_GRIDS: u64 = 4 * ONLY_TABLES;

/// What a program is made of. Leaving features out at random finds more than always mixing them all.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The chapter.
    pub chapter: Chapter,
    /// Whether a name may hold values of several kinds.
    pub unions: bool,
    /// Whether most values are numbers, which exercises the ranges of integers.
    pub numeric: bool,
    /// The percentage of declarations that are annotated.
    pub annotations: u32,
    /// How many expressions in a thousand have the wrong type.
    pub mistakes: u32,
    /// Whether it has records, and so is in the extended variant.
    pub records: bool,
    /// Whether some of it is in a file that the rest imports.
    pub imports: bool,
    /// Whether it has cyclic data.
    pub cycles: bool,
    /// Whether it is all loops over arrays, in chapter 4. Nothing else here then applies.
    pub tables: bool,
    /// The same for walks, recursions and backtracking. It comes first.
    pub searches: bool,
    /// The same for idioms whose indices are just in range, or just not. It comes before both.
    pub elements: bool,
    /// The same for counted loops over rows and strings. It comes before all three.
    pub grids: bool,
}

impl Style {
    /// The style that a campaign uses for a seed.
    pub fn of(seed: u64) -> Self {
        let mut rng = Rng::with_seed(!seed);
        let chapter = match rng.u32(..10) {
            0 => Chapter::One,
            1 => Chapter::Two,
            _ => Chapter::Four,
        };
        Self {
            chapter,
            unions: rng.u32(..10) < if chapter == Chapter::One { 3 } else { 8 },
            numeric: rng.u32(..10) < 3,
            annotations: [0, 0, 0, 0, 40, 90][rng.u32(..6) as usize],
            mistakes: [0, 0, 0, 8, 25][rng.u32(..5) as usize],
            records: chapter == Chapter::Four && rng.u32(..10) < 3,
            imports: chapter > Chapter::One && rng.u32(..10) < 2,
            cycles: chapter == Chapter::Four && rng.u32(..10) < 3,
            tables: (ONLY_TABLES..ONLY_SEARCHES).contains(&seed)
                || seed >= FIRST_TABLE && seed % 10 == 9,
            searches: seed >= ONLY_SEARCHES
                || (FIRST_TABLE..ONLY_TABLES).contains(&seed) && seed % 10 == 8,
            elements: seed >= ONLY_ELEMENTS
                || (FIRST_TABLE..ONLY_TABLES).contains(&seed) && seed % 10 == 7,
            grids: seed >= ONLY_GRIDS
                || (FIRST_TABLE..ONLY_TABLES).contains(&seed) && seed % 10 == 6,
        }
    }
}

/// The program of a seed.
pub fn generate(seed: u64, style: Style) -> Generated {
    let mut generator = Generator::new(seed, style);
    if style.grids {
        return generator.predicted(&grids::GRAMMAR);
    } else if style.elements {
        return generator.predicted(&elements::GRAMMAR);
    } else if style.searches || style.tables {
        let body = if style.searches { generator.searches() } else { generator.tables() };
        return Generated { chapter: Chapter::Four, body };
    }
    let library = style.imports.then(|| generator.library());
    let body = generator.top_level();
    let (variant, prelude) = (if style.records { EXTENDED } else { "" }, generator.prelude);
    let body = match library {
        None => frame(format!("{variant}#"), [block([prelude, body].concat())]),
        Some((library, imports)) => {
            let files = [[prelude.clone(), library].concat(), [imports, prelude, body].concat()];
            frame(format!("{variant}#{ENTRY_FOLLOWS}#"), files.map(block))
        }
    };
    Generated { chapter: style.chapter, body }
}

struct Generator {
    rng: Rng,
    style: Style,
    /// What can be mentioned, the latest last. A test adds a place again, with a narrower type.
    scope: Vec<Place>,
    /// Declarations that go before everything else.
    prelude: Vec<Node>,
    helpers: Vec<Helper>,
    names: u32,
    /// An estimate of the calls and rounds that the code so far takes.
    work: u32,
    at: Context,
}

/// Where the next piece of code stands.
#[derive(Clone, Default)]
struct Context {
    /// How much deeper expressions may nest.
    depth: u32,
    /// How much deeper statements may nest.
    nesting: u32,
    /// How often the code may run.
    repeats: u32,
    /// What `return` takes, inside a function.
    result: Option<Type>,
    in_loop: bool,
    in_leaf: bool,
}

/// A name, or a path from one such as `head(p)`.
#[derive(Clone)]
struct Place {
    text: String,
    ty: Type,
    role: Role,
    /// The work of one call, if it holds a function.
    work: u32,
}

#[derive(Clone, PartialEq)]
enum Role {
    Constant,
    /// A constant that is a small natural number.
    Counter,
    /// A function that takes such a number before its other arguments, and recurses on it.
    Counted,
    Variable,
    /// Part of a pair or an array, which this template writes.
    Cell(String),
}

/// A polymorphic function, which is declared if it is used.
#[derive(Clone, Copy, PartialEq)]
enum Helper {
    Identity,
    Second,
    Add,
    Less,
    Twice,
    Choose,
    Ring,
}

impl Generator {
    fn new(seed: u64, style: Style) -> Self {
        let mut prelude = Vec::new();
        if style.cycles && style.annotations > 0 {
            prelude.push(annotation("type Ring<T> = Pair<T, Ring<T>>;"));
        }
        Self {
            rng: Rng::with_seed(seed),
            style,
            scope: Vec::new(),
            prelude,
            helpers: Vec::new(),
            names: 0,
            work: 0,
            at: Context { depth: 2, nesting: 2, repeats: 1, ..Context::default() },
        }
    }

    fn top_level(&mut self) -> Vec<Node> {
        let length = LENGTH.start + self.below(LENGTH.len());
        let mut body = vec![self.declare(&Type::Number), self.declaration()];
        let declared = body.len();
        while body[declared..].iter().map(Node::size).sum::<usize>() < length {
            if self.has_state() && self.chance(if self.style.numeric { 35 } else { 4 }) {
                body.push(self.kernel());
            } else if self.chance(50) {
                body.extend(self.function_and_calls());
            } else {
                body.push(self.statement());
            }
        }
        if self.has_state() && self.chance(if self.style.numeric { 60 } else { 10 }) {
            body.push(self.table());
        }
        if self.has_state() && self.chance(2) {
            body.push(self.garbage(false));
        }
        let shown = |place: &&Place| place.role == Role::Variable || place.ty.is_structure();
        let names = self.scope.iter().filter(shown).filter(|place| place.is_name());
        body.extend(names.map(|place| statement(format!("display({});", place.text), [])));
        if self.chance(45) {
            body.push(self.trap());
        }
        let ty = self.data_type();
        body.push(statement("#;", [self.within(|at| at.depth = 1, |this| this.expression(&ty))]));
        body
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    /// Draws 32 bits, so that a seed means the same on every processor.
    fn below(&mut self, bound: usize) -> usize {
        self.rng.u32(..bound as u32) as usize
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    fn has_pairs(&self) -> bool {
        self.style.chapter >= Chapter::Two
    }

    fn has_state(&self) -> bool {
        self.style.chapter >= Chapter::Three
    }

    /// Whether success typing sees the program, and refuses what is plainly wrong.
    fn is_typed(&self) -> bool {
        self.style.annotations > 0 || self.style.records
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// Generates in a changed context, and forgets the names that are declared there.
    fn within<T>(
        &mut self,
        change: impl FnOnce(&mut Context),
        generate: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (outer, visible) = (self.at.clone(), self.scope.len());
        change(&mut self.at);
        let generated = generate(self);
        self.at = outer;
        self.scope.truncate(visible);
        generated
    }

    /// Generates code that runs up to `times` times as often.
    fn repeated<T>(&mut self, times: u32, generate: impl FnOnce(&mut Self) -> T) -> T {
        self.spend(times);
        self.within(|at| at.repeats = at.repeats.saturating_mul(times), generate)
    }

    fn affords(&self, work: u32) -> bool {
        self.at.repeats.saturating_mul(work) <= MOST_WORK
    }

    fn spend(&mut self, work: u32) {
        self.work = self.work.saturating_add(self.at.repeats.saturating_mul(work));
    }

    /// Brings a place into scope, with the parts that its type is sure to have.
    fn bind(&mut self, text: &str, ty: &Type, role: Role) {
        let parts = match ty {
            Type::Pair(head, tail) if self.has_state() && self.chance(20) => {
                vec![("@[0]", "@[0] = #", head), ("@[1]", "@[1] = #", tail)]
            }
            Type::Pair(head, tail) => {
                vec![("head(@)", "set_head(@, #)", head), ("tail(@)", "set_tail(@, #)", tail)]
            }
            Type::Array(element) => {
                vec![("@[0]", "@[0] = #", element), ("@[1]", "@[1] = #", element)]
            }
            _ => Vec::new(),
        };
        self.bind_whole(text, ty, role);
        for (read, write, part) in parts {
            self.bind(&read.replace('@', text), part, Role::Cell(write.replace('@', text)));
        }
        match ty {
            Type::Record(_, a, b) => {
                self.bind(&format!("{text}.a"), a, Role::Constant);
                self.bind(&format!("{text}.b"), b, Role::Constant);
            }
            Type::Ring(element) => self.bind_cells(text, ty, element),
            _ => {}
        }
    }

    fn bind_whole(&mut self, text: &str, ty: &Type, role: Role) {
        self.scope.push(Place { text: text.to_owned(), ty: ty.clone(), role, work: TYPICAL });
    }

    /// A place that suits, more likely a recent one.
    fn place(&mut self, suits: impl Fn(&Place) -> bool) -> Option<Place> {
        let found: Vec<usize> =
            (0..self.scope.len()).filter(|&at| suits(&self.scope[at])).collect();
        if found.is_empty() {
            return None;
        }
        let later = self.pick(&found).max(self.pick(&found));
        Some(self.scope[later].clone())
    }

    /// `: T`, or nothing. A leaf may be displayed, so its text must not depend on annotations.
    fn annotate(&mut self, ty: &Type) -> Node {
        let wanted = !self.at.in_leaf && self.chance(self.style.annotations);
        annotation(if wanted { format!(": {ty}") } else { String::new() })
    }

    fn helper(&mut self, helper: Helper) -> &'static str {
        let (name, rest) = match helper {
            Helper::Identity => ("id", "x => x"),
            Helper::Second => ("second", "(x, y) => y"),
            Helper::Add => ("add", "(x, y) => x + y"),
            Helper::Less => ("less", "(x, y) => x < y"),
            Helper::Twice => ("twice", "f => x => f(f(x))"),
            Helper::Choose => ("choose", "(c, x, y) => c ? x : y"),
            Helper::Ring => {
                ("ring", "(x, y) => {\nconst r = list(x, y);\nset_tail(tail(r), r);\nreturn r;\n}")
            }
        };
        if !self.helpers.contains(&helper) {
            self.helpers.push(helper);
            self.prelude.insert(0, statement(format!("const {name} = {rest};"), []));
        }
        name
    }
}

impl Place {
    fn is_name(&self) -> bool {
        self.text.chars().all(char::is_alphanumeric)
    }
}
