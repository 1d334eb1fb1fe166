//! Every operation on ranges is checked against the same operation on their members.

use super::*;

const SAMPLES: [f64; 22] = [
    f64::NEG_INFINITY,
    -1e300,
    -EXACT,
    -7.0,
    -2.0,
    -1.0,
    -0.5,
    -1e-300,
    -0.0,
    0.0,
    1e-300,
    0.5,
    1.0,
    2.0,
    4.0,
    6.0,
    7.0,
    WORD,
    EXACT,
    1e300,
    f64::INFINITY,
    f64::NAN,
];

fn has(range: Range, number: f64) -> bool {
    range.join(Range::of(number)) == range
}

/// Each range that two samples span, with the samples in it.
fn ranges() -> Vec<(Range, Vec<f64>)> {
    let spans = SAMPLES
        .iter()
        .enumerate()
        .flat_map(|(at, &a)| SAMPLES[at..].iter().map(move |&b| Range::of(a).join(Range::of(b))));
    spans.map(|range| (range, SAMPLES.into_iter().filter(|&x| has(range, x)).collect())).collect()
}

fn for_all_members(mut check: impl FnMut(Range, Range, f64, f64)) {
    let ranges = ranges();
    for (a, xs) in &ranges {
        for (b, ys) in &ranges {
            xs.iter().for_each(|&x| ys.iter().for_each(|&y| check(*a, *b, x, y)));
        }
    }
}

#[test]
fn arithmetic_covers_every_result() {
    use Operator::*;
    for_all_members(|a, b, x, y| {
        for operator in [Add, Subtract, Multiply, Divide, Remainder, Min, Max] {
            let result = operator.function()(x, y);
            assert!(has(Range::apply(operator, a, b), result), "{x} {operator:?} {y}: {a:?} {b:?}");
        }
    });
}

#[test]
fn a_comparison_keeps_the_numbers_that_pass_it() {
    for_all_members(|a, b, x, y| {
        for comparison in [Comparison::Less, Comparison::LessOrEqual, Comparison::Equal] {
            let holds = comparison.holds(x, y);
            assert!(has(a.given(Relation { comparison, holds, on_left: true }, b), x));
            assert!(has(b.given(Relation { comparison, holds, on_left: false }, a), y));
            for on_left in [true, false] {
                let (left, right) = if on_left { (x * x, y) } else { (y, x * x) };
                let holds = comparison.holds(left, right);
                assert!(has(a.given_square(Relation { comparison, holds, on_left }, b), x));
            }
        }
    });
}

#[test]
fn math_functions_cover_every_result() {
    use MathFunction::*;
    for (range, members) in ranges() {
        for x in members {
            let results = [x.floor(), x.ceil(), x.trunc(), x.abs(), x.sqrt()];
            let is_index = x.fract() == 0.0 && (0.0..f64::from(u32::MAX)).contains(&x);
            assert!(!is_index || has(range.meet(Range::INDICES), x), "the index {x}: {range:?}");
            for (function, result) in [Floor, Ceil, Trunc, Abs, Sqrt].into_iter().zip(results) {
                assert!(has(range.math(function), result), "{function:?} {x}: {range:?}");
            }
        }
    }
}

#[test]
fn a_counter_stays_an_integer() {
    let counter = Range::integers(0.0, EXACT);
    let next = Range::apply(Operator::Add, counter, Range::of(1.0));
    assert_eq!(counter.join(next), counter);
    assert!(next.is_integer() && !next.is_unrounded());
}
