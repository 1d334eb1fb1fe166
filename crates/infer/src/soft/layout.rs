//! What the solver needs from the text alone: where variables live, which constants are worth
//! telling apart, and how much each function deserves to be split.

use castoff_core::{
    ExprId, ExprKind, FunctionId, Kinds, Literal, Node, Origin, Primitive, Program, Statement,
    Storage, StringId, Target, Usage, VarId,
};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many assigned variables of one body are followed from statement to statement. The rest get
/// a cell each, which keeps environments small.
const MOST_TRACKED: u32 = 48;

/// How many pairs at the front of a list that is written out have a site each. The rest share one.
const SEPARATE_PAIRS: usize = 16;

/// What `typeof` says of each kind.
const TYPE_NAMES: [(&str, Kinds); 6] = [
    ("undefined", Kinds::UNDEFINED),
    ("boolean", Kinds::BOOLEAN),
    ("number", Kinds::NUMBER),
    ("string", Kinds::STRING),
    ("function", Kinds::FUNCTION),
    ("object", Kinds::NULL.union(Kinds::INDEXABLE).union(Kinds::RECORD)),
];

/// Where the solver keeps a variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Home {
    /// In one cell.
    #[default]
    Global,
    /// At this index of the frame: it never changes.
    Frame(u32),
    /// In the environment.
    Env,
    /// In a box for each contour of its owner.
    Box,
}

/// A string or number, as a key that agrees with `===`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// A string.
    String(StringId),
    /// The bits of a number that is neither NaN nor −0.
    Number(u64),
}

impl Constant {
    /// The key of a literal, if it is a string or a number that equals itself.
    pub fn of(literal: Literal) -> Option<Self> {
        match literal {
            Literal::String(string) => Some(Self::String(string)),
            Literal::Number(number) if !number.is_nan() => {
                Some(Self::Number((number + 0.0).to_bits()))
            }
            _ => None,
        }
    }
}

/// The results of one walk over a program.
pub struct Layout<'p> {
    program: &'p Program,
    /// Captures, assignments and sizes.
    pub usage: Usage,
    homes: SecondaryMap<VarId, Home>,
    capture_indices: FxHashMap<(FunctionId, VarId), u32>,
    initialisers: SecondaryMap<VarId, Option<ExprId>>,
    mentions: SecondaryMap<VarId, u32>,
    stateful: EntitySet<FunctionId>,
    written: EntitySet<StringId>,
    /// For each pair that is written as the tail of another, its site and its index in the list.
    tails: FxHashMap<ExprId, (ExprId, usize)>,
    significant: FxHashSet<Constant>,
    /// The names that `typeof` yields, with their ids if the program has them.
    pub type_names: Vec<(Option<StringId>, Kinds)>,
}

/// The variables of one body that have been given a home.
#[derive(Default)]
struct Counts {
    frame: u32,
    tracked: u32,
}

impl<'p> Layout<'p> {
    /// Walks the program.
    pub fn of(program: &'p Program) -> Self {
        let mut layout = Self {
            program,
            usage: Usage::of(program),
            homes: SecondaryMap::new(),
            capture_indices: FxHashMap::default(),
            initialisers: SecondaryMap::new(),
            mentions: SecondaryMap::new(),
            stateful: EntitySet::new(),
            written: EntitySet::new(),
            tails: FxHashMap::default(),
            significant: FxHashSet::default(),
            type_names: Vec::new(),
        };
        program.functions.keys().for_each(|function| layout.function(function));
        for cast in program.casts.values() {
            if let Target::Shape(shape) = &cast.target {
                layout.significant.extend(shape.literals.iter().copied().filter_map(Constant::of));
            }
        }
        if layout.usage.may_apply(Primitive::TypeOf) {
            layout.name_types();
        }
        layout
    }

    /// Where a variable lives.
    pub fn home(&self, variable: VarId) -> Home {
        self.homes[variable]
    }

    /// The position of `variable` among the captures of `function`.
    pub fn capture_index(&self, function: FunctionId, variable: VarId) -> Option<u32> {
        self.capture_indices.get(&(function, variable)).copied()
    }

    /// The expression that defines a variable, unless it is a parameter.
    pub fn initialiser(&self, variable: VarId) -> Option<ExprId> {
        self.initialisers[variable]
    }

    /// How often the name of a function is read.
    pub fn mentions(&self, function: FunctionId) -> u32 {
        self.program.functions[function].binding.map_or(1, |binding| self.mentions[binding])
    }

    /// Whether a function makes something that can be changed later.
    pub fn is_stateful(&self, function: FunctionId) -> bool {
        self.stateful.contains(function)
    }

    /// The expression whose site the pairs that `pair` makes belong to.
    pub fn pair_site(&self, pair: ExprId) -> ExprId {
        self.tails.get(&pair).map_or(pair, |tail| tail.0)
    }

    /// Whether a test or a cast may single out this constant.
    pub fn is_significant(&self, constant: Constant) -> bool {
        self.significant.contains(&constant)
    }

    /// The value of an index that is a literal, or a constant defined by one.
    pub fn constant_index(&self, index: ExprId) -> Option<u32> {
        let kind = |expr| &self.program.exprs[self.program.uncast(expr)].kind;
        let literal = match *kind(index) {
            ExprKind::Read { variable, .. } if !self.usage.is_assigned(self.program, variable) => {
                self.initialiser(variable)?
            }
            _ => index,
        };
        let ExprKind::Literal(Literal::Number(number)) = *kind(literal) else { return None };
        (f64::from(number as u32) == number).then_some(number as u32)
    }

    fn function(&mut self, id: FunctionId) {
        let program = self.program;
        let function = &program.functions[id];
        let captures = self.usage.captures(id).iter().zip(0..);
        self.capture_indices.extend(captures.map(|(&variable, index)| ((id, variable), index)));
        let mut counts = Counts::default();
        let parameters = function.parameters.iter().map(|parameter| parameter.variable);
        for variable in parameters.chain(function.rest) {
            self.house(variable, &mut counts);
        }
        for statement in &function.body {
            if id == program.main {
                counts = Counts::default();
            }
            program.walk(Node::Statement(statement), &mut |node| match node {
                Node::Statement(&Statement::Define(variable, value)) => {
                    self.initialisers[variable] = Some(value);
                    self.house(variable, &mut counts);
                }
                Node::Statement(_) => {}
                Node::Expr(expr) => self.expression(id, expr),
            });
        }
    }

    fn house(&mut self, variable: VarId, counts: &mut Counts) {
        let assigned = self.usage.is_assigned(self.program, variable);
        self.homes[variable] = match self.usage.storage(self.program, variable) {
            Storage::Global(_) => Home::Global,
            Storage::Local if !assigned => {
                counts.frame += 1;
                Home::Frame(counts.frame - 1)
            }
            Storage::Local if counts.tracked < MOST_TRACKED => {
                counts.tracked += 1;
                Home::Env
            }
            Storage::Local | Storage::Boxed => Home::Box,
        };
        if assigned && self.homes[variable] == Home::Box {
            self.stateful.insert(self.program.variables[variable].owner);
        }
    }

    fn expression(&mut self, function: FunctionId, expr: ExprId) {
        match &self.program.exprs[expr].kind {
            &ExprKind::Read { variable, .. } => self.mentions[variable] += 1,
            // A string that is written once, such as a message, is seldom compared with another.
            &ExprKind::Literal(Literal::String(string)) if !self.written.insert(string) => {
                self.significant.insert(Constant::String(string));
            }
            ExprKind::Primitive { primitive: Primitive::Equal | Primitive::NotEqual, operands } => {
                for operand in operands {
                    if let ExprKind::Literal(Literal::String(string)) =
                        self.program.exprs[operand.value].kind
                    {
                        self.significant.insert(Constant::String(string));
                    }
                }
            }
            ExprKind::Primitive { primitive, operands } => {
                if *primitive == Primitive::Pair {
                    self.note_tail(expr, operands[1].value);
                }
                let may = |primitive| self.usage.may_apply(primitive);
                let changeable = match primitive {
                    Primitive::MakeArray => may(Primitive::ArraySet),
                    Primitive::Pair => may(Primitive::SetHead) || may(Primitive::SetTail),
                    _ => false,
                };
                if changeable && self.program.functions[function].origin == Origin::User {
                    self.stateful.insert(function);
                }
            }
            _ => {}
        }
    }

    fn note_tail(&mut self, pair: ExprId, tail: ExprId) {
        if let ExprKind::Primitive { primitive: Primitive::Pair, .. } =
            self.program.exprs[tail].kind
        {
            let (site, index) = self.tails.get(&pair).copied().unwrap_or((pair, 0));
            self.tails.insert(tail, (if index < SEPARATE_PAIRS { tail } else { site }, index + 1));
        }
    }

    fn name_types(&mut self) {
        for (name, kinds) in TYPE_NAMES {
            let mut strings = self.program.strings.iter();
            let found = strings.find(|(_, units)| units.iter().copied().eq(name.encode_utf16()));
            self.significant.extend(found.map(|(id, _)| Constant::String(id)));
            self.type_names.push((found.map(|(id, _)| id), kinds));
        }
    }
}
