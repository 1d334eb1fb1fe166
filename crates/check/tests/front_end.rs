//! What the Source files in `tests/programs` cannot show: the casts that lowering makes, the
//! interface for experiments and prompts, and programs too large to write by hand.

use castoff_check::{
    Annotations, MemoryLoader, Options, TopLevel, check, check_input, library_names,
    removable_annotations, without_annotations, without_types,
};
use castoff_core::{CastKind, Kinds, Origin, Program, Shape, Target};
use castoff_source::{Chapter, FileId, FileRole, Sources, Variant};
use pretty_assertions::assert_eq;

fn file(text: &str) -> (Sources, FileId) {
    let mut sources = Sources::default();
    let file = sources.add("main.js", text.to_owned(), FileRole::Entry);
    (sources, file)
}

/// The program, or the messages of its errors.
fn checked(text: &str, options: Options) -> Result<Program, Vec<String>> {
    let (mut sources, entry) = file(text);
    let work = || check(&mut sources, entry, &options, &MemoryLoader::default());
    let outcome = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(1 << 29).spawn_scoped(scope, work);
        thread.unwrap().join().unwrap()
    });
    outcome.map_err(|errors| errors.into_iter().map(|error| error.message).collect())
}

fn errors(text: &str) -> Vec<String> {
    let extended = Options { variant: Variant::Extended, ..Options::default() };
    checked(text, extended).err().unwrap_or_default()
}

/// The kind of each cast that enforces an annotation, and the text that it checks.
fn enforcing_casts(text: &str, annotations: Annotations) -> Vec<(CastKind, &str)> {
    let program = checked(text, Options { annotations, ..Options::default() }).unwrap();
    let casts = program.casts.values().filter(|cast| cast.promise.is_some());
    casts.map(|cast| (cast.kind, &text[cast.span.start as usize..cast.span.end as usize])).collect()
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

#[test]
fn a_result_is_cast_in_each_branch_but_not_around_a_self_call() {
    let text =
        "function f(n: number, g): number { return n < 0 ? g(n) : n < 1 ? 0 : f(n - 1, g); }";
    assert_eq!(
        enforcing_casts(text, Annotations::Enforce),
        [(CastKind::Parameter, "n"), (CastKind::Result, "g(n)"), (CastKind::Result, "0")]
    );
    assert_eq!(enforcing_casts(text, Annotations::Erase), []);
}

#[test]
fn a_read_is_cast_only_where_something_is_promised() {
    let text = "(p: Pair<number, any>) => head(p) + tail(p);";
    assert_eq!(
        enforcing_casts(text, Annotations::Enforce),
        [(CastKind::Parameter, "p"), (CastKind::Read, "head(p)")]
    );
}

#[test]
fn only_the_library_functions_that_are_reached_are_lowered() {
    let program = checked("const n: number = head(reverse(list(1)));", Options::default()).unwrap();
    let library = program.functions.iter().filter(|(_, f)| f.origin == Origin::Library);
    let names: Vec<_> = library.filter_map(|(id, _)| program.function_name(id)).collect();
    assert_eq!(names, ["reverse", "$reverse_onto"]);
}

#[test]
fn parse_tree_types_are_read_only_when_named() {
    let reads_trees = |text| {
        let (mut sources, entry) = file(text);
        check(&mut sources, entry, &Options::default(), &MemoryLoader::default()).unwrap();
        format!("{sources:?}").contains("library/trees.js")
    };
    assert!(!reads_trees("const n: number = 1;"));
    assert!(reads_trees("const n: any = parse('1;');"));
}

#[test]
fn every_library_name_has_a_type_and_a_definition_in_each_chapter() {
    for chapter in [Chapter::One, Chapter::Two, Chapter::Three, Chapter::Four] {
        let text = library_names(chapter).join(";\n") + ";";
        let options = Options { chapter, variant: Variant::Typed, ..Options::default() };
        assert_eq!(checked(&text, options).map(|program| program.verify()), Ok(Ok(())));
    }
}

#[test]
fn annotations_are_grouped_by_statement_and_any_subset_can_go() {
    let text = "type N = number;\n\
                function f(x: N, g: (y: N) => N): N { const z: N = g(x) as N; return z; }\n\
                f(1, (y: N)\n: N => y);\n";
    let (sources, entry) = file(text);
    let groups = removable_annotations(&sources, entry).unwrap();
    let listed: Vec<(_, Vec<_>)> = groups
        .iter()
        .map(|g| (g.name.as_deref(), g.annotations.iter().map(|&a| sources.text(a)).collect()))
        .collect();
    assert_eq!(
        listed,
        [(Some("f"), vec![": N", ": (y: N) => N", ": N", ": N"]), (None, vec![": N", ": N"])]
    );
    let all: Vec<_> = groups.into_iter().flat_map(|group| group.annotations).collect();
    assert_eq!(
        without_annotations(text, all.clone()),
        "type N = number;\nfunction f(x, g) { const z = g(x) as N; return z; }\nf(1, (y) => y);\n"
    );
    for subset in 0..1 << all.len() {
        let chosen = (0..all.len()).filter(|bit| subset >> bit & 1 == 1).map(|bit| all[bit]);
        assert_eq!(errors(&without_annotations(text, chosen)), [""; 0]);
    }
}

#[test]
fn a_file_without_its_types_means_the_same() {
    for (typed, untyped, counts) in [
        ("type N = number;\nconst n: N = 1 as N;", "\nconst n = 1;", (1, 1)),
        ("a + b as number * 2;", "(a + b) * 2;", (0, 1)),
        ("a - b as any as number * c as any / 2;", "((a - b) * c) / 2;", (0, 3)),
        ("(f as (x: any) => any)(x as any + 1);", "(f)(x + 1);", (0, 2)),
        ("x // why\n as any;", "x // why\n;", (0, 1)),
        ("function f<A, B>(x: A): B { return x; }", "function f(x) { return x; }", (2, 0)),
        ("const f = <A,>(x: A): A => x as A;", "const f = (x) => x;", (2, 1)),
        ("type N = 1; export { type N };", "type N = 1; export { type N };", (0, 0)),
    ] {
        let (sources, entry) = file(typed);
        let found = without_types(&sources, entry).unwrap();
        assert_eq!((&*found.text, (found.annotations, found.assertions)), (untyped, counts));
    }
}

#[test]
fn a_later_input_respects_the_types_of_earlier_ones() {
    let (mut sources, first) = file("type N = number; let x: N = 1;");
    let (options, loader) = (Options::default(), MemoryLoader::default());
    let (_, session) =
        check_input(&mut sources, first, &options, &loader, &TopLevel::default()).unwrap();
    let second = sources.add("2", "x = 'a';".to_owned(), FileRole::Entry);
    let errors = check_input(&mut sources, second, &options, &loader, &session).unwrap_err();
    assert_eq!(errors[0].message, "the value of `x` must have type `N`, but has type `\"a\"`");
}

#[test]
fn aliases_that_double_are_compared_without_being_written_out() {
    let tower = |name: &str, leaf: &str| {
        format!("type {name}0 = {leaf};\n")
            + &lines(200, |i| format!("type {name}{} = Pair<{name}{i}, {name}{i}>;", i + 1))
    };
    let text = tower("A", "number") + &tower("B", "string") + "(a: A200): B200 => a;";
    assert_eq!(errors(&text), ["the result must have type `B200`, but has type `A200`"]);
}

#[test]
fn aliases_that_grow_without_end_are_cut_off() {
    let growing = "type G<T> = Pair<G<Pair<T, T>>, G<List<T>>>; (a: G<1>): G<number> => a;";
    let squaring = "type D0<T> = Pair<T, T>;\n".to_owned()
        + &lines(60, |i| format!("type D{}<T> = D{i}<D{i}<T>>;", i + 1))
        + "(a: D60<1>): D60<number> => head(a);";
    for text in [growing, &squaring] {
        assert_eq!(
            errors(&format!("{text} const s: string = 1;")),
            ["the value of `s` must have type `string`, but has type `1`"]
        );
    }
}

#[test]
fn a_chain_of_aliases_past_the_nesting_limit_is_refused() {
    let chain = lines(13_000, |i| format!("type A{i} = A{};", i + 1)) + "type A13000 = number;";
    assert_eq!(errors(&chain), ["the type `A12001` is nested too deeply"]);
}

#[test]
fn a_spent_budget_still_pays_for_small_types() {
    let union = |first: usize| lines(3_000, |i| format!("{} |", first + i)) + "null";
    let text = format!("type A = {}; type B = {}; let a: A = null;\n", union(0), union(5_000))
        + &lines(500, |_| "a as B;".to_owned())
        + "const s: string | null = 1;";
    assert_eq!(
        errors(&text),
        ["the value of `s` must have type `string | null`, but has type `1`"]
    );
}

#[test]
fn a_cast_for_many_constants_tests_only_their_kind() {
    let target = |count: usize| {
        let text = format!("(x: {} -1) => x;", lines(count - 1, |i| format!("{i} |")));
        let program = checked(&text, Options::default()).unwrap();
        program.casts.values().next().unwrap().target.clone()
    };
    assert!(matches!(target(64), Target::Shape(shape) if shape.literals.len() == 64));
    assert_eq!(target(65), Target::Shape(Shape::of(Kinds::NUMBER)));
}

#[test]
fn a_long_list_literal_is_still_checked() {
    let text = format!("const xs: List<string> = list({} 0);", lines(20_000, |i| format!("{i},")));
    assert_eq!(errors(&text).len(), 1);
}
