//! How types print, and the corners of literals, recursion and the budget.

use castoff_types::{Arrow, Budget, Field, Openness, Type, Types};
use pretty_assertions::assert_eq;

fn overload(types: &mut Types, cases: &[(&[Type], Type)]) -> Type {
    let arrow =
        |&(parameters, result): &(&[Type], Type)| Arrow { domain: types.tuple(parameters), result };
    let arrows: Vec<Arrow> = cases.iter().map(arrow).collect();
    types.overload(arrows)
}

#[test]
fn scalars() {
    let types = &mut Types::new();
    let symbol = types.symbol(&[b'"'.into(), 0xd800]);
    let members = [types.number(2.0), types.number(-1.5), types.string(symbol), Type::FALSE];
    let some = types.union_all(members);
    let (others, numbers) = (types.negate(some), types.minus(Type::NUMBER, some));
    assert_eq!(types.print(some), r#"-1.5 | 2 | "\"\ud800" | false"#);
    assert_eq!(types.print(others), r#"Not<-1.5 | 2 | "\"\ud800" | false>"#);
    assert_eq!(types.print(numbers), "number & Not<-1.5 | 2>");
}

#[test]
fn literals_follow_strict_equality() {
    let types = &mut Types::new();
    assert_eq!(types.number(-0.0), types.number(0.0));
    assert_eq!(types.number(f64::NAN), Type::NUMBER);
}

#[test]
fn arrays() {
    let types = &mut Types::new();
    let pairs = [types.pair(Type::NUMBER, Type::TRUE), types.pair(Type::NUMBER, Type::FALSE)];
    let either = types.union(Type::NUMBER, Type::STRING);
    let cases = [
        (types.union_all(pairs), "Pair<number, boolean>"),
        (types.tuple(&[either]), "[number | string]"),
        (types.array(either), "(number | string)[]"),
        (types.minus(Type::ARRAY, Type::PAIR), "unknown[] & Not<Pair<unknown, unknown>>"),
        (types.negate(Type::PAIR), "Not<Pair<unknown, unknown>>"),
        (types.pair(Type::NEVER, either), "never"),
    ];
    for (ty, text) in cases {
        assert_eq!(types.print(ty), text);
    }
}

#[test]
fn a_cycle_of_pairs_is_a_value() {
    let types = &mut Types::new();
    let ring = types.declare();
    let cell = types.pair(Type::NUMBER, ring);
    types.define(ring, cell);
    let [numbers, strings] = [Type::NUMBER, Type::STRING].map(|element| types.list(element));
    assert!(!types.is_empty(ring));
    assert!(types.is_subtype(ring, numbers) && types.are_disjoint(ring, strings));
    assert!(!types.is_subtype(numbers, ring));
}

#[test]
fn streams() {
    let types = &mut Types::new();
    let stream = types.stream(Type::NUMBER);
    let started = types.minus(stream, Type::NULL);
    assert_eq!(types.print(stream), "Stream<number>");
    assert_eq!(types.print(started), "Pair<number, () => Stream<number>>");
}

#[test]
fn recursive_types() {
    let types = &mut Types::new();
    let [numbers, tree, endless] = [0; 3].map(|_| types.declare());
    let (cell, fork) = (types.pair(Type::NUMBER, numbers), types.pair(tree, tree));
    let meanings = [
        types.union(Type::NULL, cell),
        types.union(Type::NULL, fork),
        types.pair(endless, Type::NEVER),
    ];
    for (declared, meaning) in [numbers, tree, endless].into_iter().zip(meanings) {
        types.define(declared, meaning);
    }
    types.name(tree, "Tree");
    assert_eq!(types.print(cell), "Pair<number, List<number>>");
    assert_eq!(types.print(fork), "Pair<Tree, Tree>");
    assert_eq!(types.print(endless), "never");
}

#[test]
fn records() {
    let types = &mut Types::new();
    let [a, b] = [b'a', b'b'].map(|unit| types.symbol(&[unit.into()]));
    let fields = vec![
        Field { name: a, ty: Type::NUMBER, optional: false },
        Field { name: b, ty: Type::STRING, optional: true },
    ];
    let record = types.record(fields, Openness::Open);
    let cases = [
        (record, "{ a: number, b?: string }"),
        (types.field(record, b), "string | undefined"),
        (types.update_field(record, b, Type::NULL), "{ a: number, b: null }"),
        (types.delete_field(record, a), "{ a?: never, b?: string }"),
    ];
    for (ty, text) in cases {
        assert_eq!(types.print(ty), text);
    }
}

#[test]
fn functions_have_no_redundant_arrow() {
    use Type as T;
    let types = &mut Types::new();
    let either = types.union(T::NUMBER, T::BOOLEAN);
    let cases: [(&[Type], Type); 4] = [
        (&[T::NUMBER], T::NUMBER),
        (&[T::TRUE], T::NULL),
        (&[T::FALSE], T::NULL),
        (&[either], T::UNKNOWN),
    ];
    let function = overload(types, &cases);
    assert_eq!(types.print(function), "((x: number) => number) & ((x: boolean) => null)");
}

#[test]
fn predicates() {
    use Type as T;
    let types = &mut Types::new();
    let others = types.negate(T::STRING);
    let exact = overload(types, &[(&[T::STRING], T::TRUE), (&[others], T::FALSE)]);
    let one_way = overload(types, &[(&[T::STRING], T::BOOLEAN), (&[others], T::FALSE)]);
    assert_eq!(types.printed(exact, &[vec!["s"]]).to_string(), "(s: unknown) => s is string");
    assert_eq!(types.print(one_way), "(x: unknown) => implies x is string");
}

#[test]
fn a_type_with_much_sharing_is_cut_short() {
    let types = &mut Types::new();
    let huge = (0..60).fold(Type::NUMBER, |inner, _| types.pair(inner, inner));
    let text = types.print(huge);
    assert!(text.len() < 10_000 && text.contains("..."));
}

#[test]
fn an_exponential_type_exhausts_the_budget() {
    let types = &mut Types::new();
    let atoms: Vec<Type> = (0..80)
        .map(|index| {
            let number = types.number(index.into());
            types.function(&[number], number)
        })
        .collect();
    types.replace_budget(Budget::of(10_000));
    let products: Vec<Type> = (0..40).map(|i| types.intersect(atoms[i], atoms[i + 40])).collect();
    let sum = types.union_all(products);
    assert!(types.is_exhausted());
    assert!(!types.is_subtype(sum, Type::UNKNOWN));
}

#[test]
fn a_merged_signature_merges_again() {
    let types = &mut Types::new();
    let domains =
        [[Type::TRUE, Type::TRUE], [Type::FALSE, Type::BOOLEAN], [Type::TRUE, Type::FALSE]];
    let function = overload(types, &domains.each_ref().map(|domain| (&domain[..], Type::NUMBER)));
    assert_eq!(types.print(function), "(x: boolean, y: boolean) => number");
}
