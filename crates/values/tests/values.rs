//! The corners of arithmetic, and what the normal form of a type says of writes.

use castoff_values::arithmetic::MathFunction::*;
use castoff_values::arithmetic::Operator::*;
use castoff_values::arithmetic::hypot;
use castoff_values::{
    Annotation, AnnotationId, AnnotationTable, Field, Kinds, Literal, Strings, Union, first_equal,
};

#[test]
fn math_has_javascripts_corners() {
    let unary = [
        (Round, -0.5, -0.0),
        (Round, 2.5, 3.0),
        (Round, -2.5, -2.0),
        (Round, 0.499_999_999_999_999_94, 0.0),
        (Sign, -0.0, -0.0),
        (Clz32, -1.0, 0.0),
        (Clz32, f64::INFINITY, 32.0),
        (Exp, 1.0, std::f64::consts::E),
        (Log, -1.0, f64::NAN),
    ];
    for (name, x, expected) in unary {
        assert_eq!(name.function()(x).to_bits(), expected.to_bits(), "{name:?}({x})");
    }
    let binary = [
        (Remainder, -4.0, 2.0, -0.0),
        (Remainder, 5.5, -2.0, 1.5),
        (Remainder, 1.0, 0.0, f64::NAN),
        (Remainder, 9_223_372_036_854_775_808.0, 10.0, 8.0),
        (Pow, 1.0, f64::INFINITY, f64::NAN),
        (Pow, f64::NAN, 0.0, 1.0),
        (Max, -0.0, 0.0, 0.0),
        (Min, 0.0, -0.0, -0.0),
        (Max, 1.0, f64::NAN, f64::NAN),
        (Imul, 4_294_967_295.0, 5.0, -5.0),
    ];
    for (name, x, y, expected) in binary {
        assert_eq!(name.function()(x, y).to_bits(), expected.to_bits(), "{name:?} {x} {y}");
    }
    assert_eq!(hypot(&[3.0, 4.0, 12.0]), 13.0);
    assert_eq!(hypot(&[f64::NAN, f64::NEG_INFINITY]), f64::INFINITY);
}

#[test]
fn a_write_is_harmless_if_its_kind_keeps_the_type() {
    let mut table = AnnotationTable::new();
    let [number, any] = [Annotation::Number, Annotation::Any].map(|it| table.push(it));
    let [pair, array] =
        [Annotation::Pair(number, any), Annotation::Array(number)].map(|it| table.push(it));
    let both = table.push(Annotation::Intersection(vec![pair, array]));
    let [choice, not] =
        [Annotation::Union(vec![both, pair]), Annotation::Not(pair)].map(|it| table.push(it));
    let harmless = |ty| {
        let passing = |part| Union::of(&table, part).passing();
        [0, 1, 2].map(|index| Union::of(&table, ty).harmless(0, index, passing))
    };
    assert_eq!(harmless(pair), [Kinds::NUMBER, Kinds::all(), Kinds::empty()]);
    assert_eq!(harmless(array), [Kinds::NUMBER; 3]);
    assert_eq!(harmless(both), [Kinds::all(); 3]);
    assert_eq!(harmless(choice), [Kinds::empty(); 3]);
    assert_eq!(harmless(not), [Kinds::empty(); 3]);
}

/// Whether two types of a table are equal.
fn are_equal(table: &AnnotationTable, a: AnnotationId, b: AnnotationId) -> bool {
    let constant = |literal| match literal {
        Literal::String(string) => string.as_u32(),
        _ => unreachable!("these tests have no other constants"),
    };
    let unions: Vec<_> =
        table.keys().map(|id| Union::of(table, id).map(|part| part, constant)).collect();
    let first = first_equal(&unions);
    first[a.as_u32() as usize] == first[b.as_u32() as usize]
}

/// `type X = null | Pair<H1, null | Pair<H2, ... X>>`, with these heads.
fn cycle(table: &mut AnnotationTable, heads: &[AnnotationId]) -> AnnotationId {
    let (alias, null) =
        (table.push(Annotation::Any), table.push(Annotation::Literal(Literal::Null)));
    let meaning = heads.iter().rfold(alias, |tail, &head| {
        let pair = table.push(Annotation::Pair(head, tail));
        table.push(Annotation::Union(vec![null, pair]))
    });
    table[alias] = Annotation::Alias { name: format!("{alias}"), meaning };
    alias
}

#[test]
fn recursive_types_are_equal_if_they_unfold_alike() {
    let mut table = AnnotationTable::new();
    let [number, string] = [Annotation::Number, Annotation::String].map(|it| table.push(it));
    let list = table.push(Annotation::List(number));
    let [once, thrice] = [1, 3].map(|length| cycle(&mut table, &vec![number; length]));
    let late = cycle(&mut table, &[vec![number; 500], vec![string]].concat());
    let later = cycle(&mut table, &[vec![number; 501], vec![string]].concat());
    assert!(are_equal(&table, list, once));
    assert!(are_equal(&table, once, thrice));
    assert!(!are_equal(&table, once, late));
    assert!(!are_equal(&table, late, later));
}

#[test]
fn order_matters_only_among_the_members_that_a_cast_tries_in_turn() {
    let (mut table, mut strings) = (AnnotationTable::new(), Strings::default());
    let names = [1, 2].map(|unit| strings.intern(&[unit]));
    let [a, b] = names.map(|name| table.push(Annotation::Literal(Literal::String(name))));
    let field =
        |index: usize, annotation| Field { name: names[index], annotation, optional: false };
    let [of_a, of_b] = [a, b].map(|element| table.push(Annotation::Array(element)));
    let mut compare = |one, other| {
        let (one, other) = (table.push(one), table.push(other));
        are_equal(&table, one, other)
    };
    let record = |fields: [Field; 2]| Annotation::Record(fields.to_vec());
    assert!(compare(Annotation::Union(vec![a, b]), Annotation::Union(vec![b, a])));
    assert!(compare(record([field(0, a), field(1, b)]), record([field(1, b), field(0, a)])));
    assert!(!compare(record([field(0, a), field(1, b)]), record([field(1, a), field(0, b)])));
    assert!(!compare(Annotation::Union(vec![of_a, of_b]), Annotation::Union(vec![of_b, of_a])));
}
