//! Seeded properties: the Boolean laws, and every operator against the membership of values.

use castoff_types::{Budget, Field, Openness, Type, Types};
use fastrand::Rng;

const NUMBERS: [f64; 5] = [0.0, -0.0, 1.0, 2.0, f64::NAN];
const NAMES: [u16; 3] = [b'a' as u16, b'b' as u16, b'c' as u16];

#[derive(Clone, Debug)]
enum Value {
    Null,
    Undefined,
    Boolean(bool),
    Number(f64),
    String(u16),
    Array(Vec<Value>),
    Record([Option<Box<Value>>; 3]),
    /// The calls that a function of one argument may make: `None` refuses the argument.
    Function(Vec<(Value, Option<Value>)>),
}

/// A type as a formula, whose meaning is given by `has` and owes nothing to the store.
#[derive(Clone, Debug)]
enum Formula {
    Plain(Type),
    Number(f64),
    String(u16),
    Tuple(Vec<Formula>),
    Array(Box<Formula>),
    List(Box<Formula>),
    Record(usize, Box<Formula>, bool, Openness),
    Arrow(Box<[Formula; 2]>),
    Or(Box<[Formula; 2]>),
    And(Box<[Formula; 2]>),
    Not(Box<Formula>),
}

fn value(rng: &mut Rng, depth: u32) -> Value {
    match rng.u32(..if depth == 0 { 5 } else { 10 }) {
        0 => Value::Null,
        1 => Value::Undefined,
        2 => Value::Boolean(rng.bool()),
        3 => Value::Number(NUMBERS[rng.usize(..5)]),
        4 => Value::String(NAMES[rng.usize(..3)]),
        5 => Value::Array(vec![value(rng, depth - 1), value(rng, depth - 1)]),
        6 | 7 => Value::Array((0..rng.usize(..4)).map(|_| value(rng, depth - 1)).collect()),
        8 => Value::Record([0; 3].map(|_| rng.bool().then(|| Box::new(value(rng, depth - 1))))),
        _ => {
            let count = rng.usize(..3);
            let mut call = || (value(rng, 0), (rng.u32(..4) > 0).then(|| value(rng, depth - 1)));
            Value::Function((0..count).map(|_| call()).collect())
        }
    }
}

fn formula(rng: &mut Rng, depth: u32) -> Formula {
    use Type as T;
    let plain = [T::NEVER, T::UNKNOWN, T::UNKNOWN, T::NULL, T::TRUE, T::NUMBER, T::STRING, T::PAIR];
    let inner = |rng: &mut Rng| formula(rng, depth - 1);
    match rng.u32(if depth == 0 { 0..4 } else { 2..16 }) {
        0..=2 => Formula::Plain(plain[rng.usize(..plain.len())]),
        3 if rng.bool() => Formula::Number(NUMBERS[rng.usize(..4)]),
        3 => Formula::String(NAMES[rng.usize(..2)]),
        4 | 5 => Formula::Tuple((0..rng.usize(..4)).map(|_| inner(rng)).collect()),
        6 => Formula::Array(inner(rng).into()),
        7 => Formula::List(inner(rng).into()),
        8 => {
            let openness = if rng.bool() { Openness::Open } else { Openness::Closed };
            Formula::Record(rng.usize(..2), inner(rng).into(), rng.bool(), openness)
        }
        9 => Formula::Arrow([inner(rng), inner(rng)].into()),
        10 | 11 => Formula::Or([inner(rng), inner(rng)].into()),
        12 | 13 => Formula::And([inner(rng), inner(rng)].into()),
        _ => Formula::Not(inner(rng).into()),
    }
}

impl Formula {
    fn has(&self, value: &Value) -> bool {
        match (self, value) {
            (Self::Plain(Type::UNKNOWN), _)
            | (Self::Plain(Type::NULL) | Self::List(_), Value::Null)
            | (Self::Plain(Type::TRUE), Value::Boolean(true))
            | (Self::Plain(Type::NUMBER), Value::Number(_))
            | (Self::Plain(Type::STRING), Value::String(_)) => true,
            (Self::Plain(Type::PAIR), Value::Array(items)) => items.len() == 2,
            (Self::Number(a), Value::Number(b)) => a == b,
            (Self::String(a), Value::String(b)) => a == b,
            (Self::Tuple(types), Value::Array(items)) => {
                types.len() == items.len() && types.iter().zip(items).all(|(ty, item)| ty.has(item))
            }
            (Self::Array(element), Value::Array(items)) => items.iter().all(|x| element.has(x)),
            (Self::List(element), Value::Array(items)) => {
                items.len() == 2 && element.has(&items[0]) && self.has(&items[1])
            }
            (Self::Record(name, ty, optional, openness), Value::Record(fields)) => {
                let others = (0..3).any(|other| other != *name && fields[other].is_some());
                fields[*name].as_ref().map_or(*optional, |field| ty.has(field))
                    && (*openness == Openness::Open || !others)
            }
            (Self::Arrow(arrow), Value::Function(calls)) => calls.iter().all(|(given, result)| {
                !arrow[0].has(given) || result.as_ref().is_some_and(|result| arrow[1].has(result))
            }),
            (Self::Or(both), _) => both.iter().any(|one| one.has(value)),
            (Self::And(both), _) => both.iter().all(|one| one.has(value)),
            (Self::Not(inner), _) => !inner.has(value),
            _ => false,
        }
    }

    fn build(&self, types: &mut Types) -> Type {
        let inner: Vec<Type> = match self {
            Self::Plain(_) | Self::Number(_) | Self::String(_) => Vec::new(),
            Self::Array(one) | Self::List(one) | Self::Not(one) | Self::Record(_, one, ..) => {
                vec![one.build(types)]
            }
            Self::Tuple(all) => all.iter().map(|one| one.build(types)).collect(),
            Self::Arrow(all) | Self::Or(all) | Self::And(all) => {
                all.iter().map(|one| one.build(types)).collect()
            }
        };
        match *self {
            Self::Plain(ty) => ty,
            Self::Number(number) => types.number(number),
            Self::String(unit) => Value::String(unit).smallest_type(types).unwrap(),
            Self::Tuple(_) => types.tuple(&inner),
            Self::Array(_) => types.array(inner[0]),
            Self::List(_) => types.list(inner[0]),
            Self::Record(name, _, optional, openness) => {
                let name = types.symbol(&[NAMES[name]]);
                types.record(vec![Field { name, ty: inner[0], optional }], openness)
            }
            Self::Arrow(_) => types.function(&inner[..1], inner[1]),
            Self::Or(_) => types.union(inner[0], inner[1]),
            Self::And(_) => types.intersect(inner[0], inner[1]),
            Self::Not(_) => types.negate(inner[0]),
        }
    }
}

impl Value {
    /// The type of this value alone, unless it has a function or NaN in it.
    fn smallest_type(&self, types: &mut Types) -> Option<Type> {
        Some(match self {
            Self::Null => Type::NULL,
            Self::Undefined => Type::UNDEFINED,
            Self::Boolean(value) => Type::of_boolean(*value),
            Self::Number(number) if number.is_nan() => return None,
            Self::Number(number) => types.number(*number),
            Self::String(unit) => {
                let symbol = types.symbol(&[*unit]);
                types.string(symbol)
            }
            Self::Array(items) => {
                let items: Option<Vec<_>> = items.iter().map(|x| x.smallest_type(types)).collect();
                types.tuple(&items?)
            }
            Self::Record(values) => {
                let mut fields = Vec::new();
                for (unit, value) in NAMES.iter().zip(values) {
                    let Some(value) = value else { continue };
                    let (name, ty) = (types.symbol(&[*unit]), value.smallest_type(types)?);
                    fields.push(Field { name, ty, optional: false });
                }
                types.record(fields, Openness::Closed)
            }
            Self::Function(_) => return None,
        })
    }
}

fn each_seed(count: u64, mut check: impl FnMut(&mut Rng, &mut Types)) {
    let mut types = Types::new();
    (0..count).for_each(|seed| check(&mut Rng::with_seed(seed), &mut types));
}

fn is_member(types: &mut Types, value: &Value, ty: Type) -> bool {
    value.smallest_type(types).is_none_or(|own| types.is_subtype(own, ty))
}

#[test]
fn the_connectives_obey_the_boolean_laws() {
    each_seed(500, |rng, types| {
        let [a, b, c] = [0; 3].map(|_| formula(rng, 3).build(types));
        let (not_a, not_b) = (types.negate(a), types.negate(b));
        let (a_or_b, b_or_c) = (types.union(a, b), types.union(b, c));
        let (a_and_b, a_and_c) = (types.intersect(a, b), types.intersect(a, c));
        let laws = [
            (types.negate(not_a), a),
            (types.union(a, not_a), Type::UNKNOWN),
            (types.intersect(a, not_a), Type::NEVER),
            (types.union(b, a), a_or_b),
            (types.union(a_or_b, c), types.union(a, b_or_c)),
            (types.union(a, a_and_b), a),
            (types.negate(a_or_b), types.intersect(not_a, not_b)),
            (types.intersect(a, b_or_c), types.union(a_and_b, a_and_c)),
            (types.minus(a, b), types.intersect(a, not_b)),
        ];
        for (law, (left, right)) in laws.into_iter().enumerate() {
            assert!(types.is_equivalent(left, right), "law {law}");
        }
    });
}

#[test]
fn constructors_distribute_over_the_connectives() {
    each_seed(300, |rng, types| {
        let [a, b, c] = [0; 3].map(|_| formula(rng, 2).build(types));
        let either = types.union(a, b);
        let (left, right) = (types.pair(a, c), types.pair(b, c));
        let (whole, parts) = (types.pair(either, c), types.union(left, right));
        assert!(types.is_equivalent(whole, parts));
        let (left, right) = (types.function(&[a], c), types.function(&[b], c));
        let (whole, parts) = (types.function(&[either], c), types.intersect(left, right));
        assert!(types.is_equivalent(whole, parts));
    });
}

#[test]
fn a_value_is_in_a_type_exactly_if_its_own_type_is_a_subtype() {
    each_seed(600, |rng, types| {
        let formula = formula(rng, 3);
        let ty = formula.build(types);
        for value in (0..20).map(|_| value(rng, 2)) {
            let Some(own) = value.smallest_type(types) else { continue };
            assert_eq!(types.is_subtype(own, ty), formula.has(&value), "{value:?} {formula:?}");
        }
    });
}

#[test]
fn no_value_contradicts_a_proof_of_subtyping_even_on_a_small_budget() {
    let mut proofs = 0;
    each_seed(4000, |rng, types| {
        let (small, large) = (formula(rng, 3), formula(rng, 3));
        let (sub, sup) = (small.build(types), large.build(types));
        types.replace_budget(Budget::of(rng.u64(..12)));
        let hurried = types.is_subtype(sub, sup);
        assert!(!(hurried && types.is_exhausted()));
        types.replace_budget(Budget::UNLIMITED);
        let proved = types.is_subtype(sub, sup);
        assert!(proved || !hurried);

        let fresh = &mut Types::new();
        let (sub, sup) = (small.build(fresh), large.build(fresh));
        assert_eq!(proved, fresh.is_subtype(sub, sup), "{small:?} {large:?}");
        for value in (0..if proved { 60 } else { 0 }).map(|_| value(rng, 2)) {
            assert!(!small.has(&value) || large.has(&value), "{value:?} {small:?} {large:?}");
        }
        proofs += usize::from(proved);
    });
    assert!(proofs > 400, "only {proofs} pairs were subtypes");
}

#[test]
fn projections_and_widenings_lose_no_value() {
    each_seed(600, |rng, types| {
        let formula = formula(rng, 3);
        let ty = formula.build(types);
        let wider = [types.kinds(ty), types.outline(ty), types.generalise(ty)];
        assert!(wider.into_iter().all(|wider| types.is_subtype(ty, wider)), "{formula:?}");
        assert!(!types.print(ty).is_empty());
        let name = types.symbol(&NAMES[..1]);
        for value in (0..30).map(|_| value(rng, 2)).filter(|value| formula.has(value)) {
            let mut claims = Vec::new();
            if let Value::Array(items) = &value {
                let second = items.get(1).cloned().unwrap_or(Value::Undefined);
                let (element, length) = (types.element(ty, 1), types.length(ty));
                claims.extend([(second, element), (Value::Number(items.len() as f64), length)]);
                claims.push((value.clone(), types.with_element(1, element)));
                claims.push((value.clone(), types.with_length(length)));
            } else if let Value::Record([a, b, c]) = &value {
                let with = |a| Value::Record([a, b.clone(), c.clone()]);
                let field = types.field(ty, name);
                claims.push((a.clone().map_or(Value::Undefined, |a| *a), field));
                claims.push((value.clone(), types.with_field(name, field)));
                claims.push((with(None), types.delete_field(ty, name)));
                claims.push((
                    with(Some(Value::Null.into())),
                    types.update_field(ty, name, Type::NULL),
                ));
            }
            for (part, claimed) in claims {
                assert!(is_member(types, &part, claimed), "{part:?} of {value:?} in {formula:?}");
            }
        }
    });
}

#[test]
fn application_is_the_least_result_and_its_inverse_loses_no_argument() {
    each_seed(400, |rng, types| {
        let arrow = |rng: &mut Rng| Formula::Arrow([formula(rng, 1), formula(rng, 1)].into());
        let overload = Formula::And([arrow(rng), arrow(rng)].into());
        let function =
            if rng.bool() { overload } else { Formula::Or([overload, arrow(rng)].into()) };
        let (function, wanted) = (function.build(types), formula(rng, 1).build(types));
        let domain = types.domain(function);
        let result = types.apply(function, domain);
        let (exact, other) = (types.arrow(domain, result), types.arrow(domain, wanted));
        assert!(types.is_subtype(function, exact));
        assert_eq!(types.is_subtype(function, other), types.is_subtype(result, wanted));

        let yielding = types.arguments_yielding(function, domain, wanted);
        let others = types.minus(domain, yielding);
        let of_others = types.apply(function, others);
        assert!(types.are_disjoint(of_others, wanted));
    });
}
