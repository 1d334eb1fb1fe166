//! How the solver lays a program out: where variables live, and which constants and sites are
//! worth telling apart.

use castoff_core::role::TYPE_NAMES;
use castoff_core::survey::Survey;
use castoff_core::{
    Annotation, ExprId, ExprKind, FunctionId, Kinds, Literal, Node, Operand, Primitive, Program,
    Statement, Storage, StringId, Target, VarId, deep,
};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::trees::FORMS;

/// How many assigned variables of one body are followed from statement to statement. The rest get
/// a cell each, which keeps environments small.
const MOST_TRACKED: u32 = 48;

/// How many items at the front of a list or an array that is written out have sites of their own.
/// A short list is often a record whose items differ, and a long one holds like things.
const SEPARATE_ITEMS: usize = 16;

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Constant {
    /// A string.
    String(StringId),
    /// The bits of a number that is neither NaN nor −0.
    Number(u64),
}

impl Constant {
    pub fn kind(self) -> Kinds {
        match self {
            Self::Number(_) => Kinds::NUMBER,
            Self::String(_) => Kinds::STRING,
        }
    }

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
    pub survey: &'p Survey,
    homes: SecondaryMap<VarId, Home>,
    capture_indices: FxHashMap<(FunctionId, VarId), u32>,
    stateful: EntitySet<FunctionId>,
    written: EntitySet<StringId>,
    /// The site of each maker of data that has none of its own.
    shared_sites: FxHashMap<ExprId, ExprId>,
    /// For each pair that is written as the tail of another, its index in the list.
    tails: FxHashMap<ExprId, usize>,
    significant: FxHashSet<Constant>,
    /// The names that `typeof` yields, with their ids if the program has them.
    pub type_names: Vec<(Option<StringId>, Kinds)>,
    /// The same for the tag of each of the [`FORMS`] of parse trees.
    pub tags: Vec<Option<StringId>>,
}

/// The variables of one body that have been given a home.
#[derive(Default)]
struct Counts {
    frame: u32,
    tracked: u32,
}

impl<'p> Layout<'p> {
    /// Walks the program.
    pub fn of(program: &'p Program, survey: &'p Survey) -> Self {
        let mut layout = Self {
            program,
            survey,
            homes: SecondaryMap::new(),
            capture_indices: FxHashMap::default(),
            stateful: EntitySet::new(),
            written: EntitySet::new(),
            shared_sites: FxHashMap::default(),
            tails: FxHashMap::default(),
            significant: FxHashSet::default(),
            type_names: Vec::new(),
            tags: Vec::new(),
        };
        program.functions.keys().for_each(|function| layout.function(function));
        for cast in program.casts.values() {
            if let Target::Shape(shape) = &cast.target {
                layout.significant.extend(shape.literals.iter().copied().filter_map(Constant::of));
            }
        }
        // A deep cast also compares the parts of a value with the constants in its type.
        for annotation in program.annotations.values().filter(|_| deep::is_deep(program)) {
            if let &Annotation::Literal(literal) = annotation {
                layout.significant.extend(Constant::of(literal));
            }
        }
        if layout.survey.may_apply(Primitive::TypeOf) {
            layout.type_names =
                TYPE_NAMES.map(|(name, kinds)| (layout.single_out(name), kinds)).into();
        }
        if layout.survey.may_apply(Primitive::Parse) {
            layout.tags = FORMS.iter().map(|form| layout.single_out(form.0)).collect();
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

    /// Whether a function makes something that can be changed later.
    pub fn is_stateful(&self, function: FunctionId) -> bool {
        self.stateful.contains(function)
    }

    /// The expression whose site stands for the data that `maker` makes.
    pub fn site_of(&self, maker: ExprId) -> ExprId {
        self.shared_sites.get(&maker).copied().unwrap_or(maker)
    }

    /// Whether a test or a cast may single out this constant.
    pub fn is_significant(&self, constant: Constant) -> bool {
        self.significant.contains(&constant)
    }

    /// The value of an index that is a literal, or a constant defined by one.
    pub fn constant_index(&self, index: ExprId) -> Option<u32> {
        let literal = match *self.program.form(index) {
            ExprKind::Read { variable, .. } => self.survey.value_of(variable)?,
            _ => index,
        };
        let ExprKind::Literal(Literal::Number(number)) = *self.program.form(literal) else {
            return None;
        };
        (f64::from(number as u32) == number).then_some(number as u32)
    }

    fn function(&mut self, id: FunctionId) {
        let program = self.program;
        let function = &program.functions[id];
        let captures = self.survey.functions[id].captures.iter().zip(0..);
        self.capture_indices.extend(captures.map(|(&variable, index)| ((id, variable), index)));
        let mut counts = Counts::default();
        for variable in function.variables() {
            self.house(variable, &mut counts);
        }
        for statement in &function.body {
            if id == program.main {
                counts = Counts::default();
            }
            program.walk(Node::Statement(statement), &mut |node| match node {
                Node::Statement(&Statement::Define(variable, _)) => {
                    self.house(variable, &mut counts)
                }
                Node::Statement(_) => {}
                Node::Expr(expr) => self.expression(id, expr),
            });
        }
    }

    fn house(&mut self, variable: VarId, counts: &mut Counts) {
        let assigned = self.survey.assigned.contains(variable);
        self.homes[variable] = match self.survey.storage(self.program, variable) {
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
                self.share_sites(expr, *primitive, operands);
                // A string at the front of what a function makes is a tag.
                if *primitive == Primitive::Pair
                    && function != self.program.main
                    && let ExprKind::Literal(Literal::String(tag)) =
                        self.program.exprs[operands[0].value].kind
                {
                    self.significant.insert(Constant::String(tag));
                }
                let may = |primitive| self.survey.may_apply(primitive);
                let changeable = match primitive {
                    Primitive::MakeArray => may(Primitive::ArraySet),
                    Primitive::Pair => may(Primitive::SetHead) || may(Primitive::SetTail),
                    _ => false,
                };
                if changeable && !self.program.is_library(function) {
                    self.stateful.insert(function);
                }
            }
            _ => {}
        }
    }

    /// Gives the later items of a long list or array one site for each way in which they are made,
    /// so that a table of any length costs as much as a short one.
    fn share_sites(&mut self, maker: ExprId, primitive: Primitive, operands: &[Operand]) {
        let items: Vec<ExprId> = match primitive {
            Primitive::MakeArray => {
                operands.iter().skip(SEPARATE_ITEMS).map(|it| it.value).collect()
            }
            Primitive::Pair => {
                let index = self.tails.get(&maker).copied().unwrap_or(0);
                self.tails.insert(operands[1].value, index + 1);
                if index == SEPARATE_ITEMS { vec![maker] } else { Vec::new() }
            }
            _ => return,
        };
        if self.shared_sites.contains_key(&maker) {
            return;
        }
        let mut pending: Vec<_> = items.into_iter().map(|item| (item, 0)).collect();
        let (mut sites, mut ways) = (FxHashMap::default(), FxHashMap::default());
        while let Some((item, way)) = pending.pop() {
            if let ExprKind::Primitive { primitive, ref operands } = self.program.exprs[item].kind {
                let site = *sites.entry((primitive, operands.len(), way)).or_insert(item);
                self.shared_sites.insert(item, site);
                for (index, operand) in operands.iter().enumerate() {
                    let is_spine = self.tails.contains_key(&maker) && way == 0 && index == 1;
                    let fresh = if is_spine { 0 } else { ways.len() + 1 };
                    let inner = *ways.entry((way, index.min(SEPARATE_ITEMS))).or_insert(fresh);
                    pending.push((operand.value, inner));
                }
            }
        }
    }

    /// Makes a string that primitives yield significant, if the program has it at all.
    fn single_out(&mut self, text: &str) -> Option<StringId> {
        let found = self.program.strings.find(&text.encode_utf16().collect::<Vec<_>>());
        self.significant.extend(found.map(Constant::String));
        found
    }
}
