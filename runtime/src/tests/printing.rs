use pretty_assertions::assert_eq;

use super::*;
use crate::string::Units;
use crate::{Arity, Descriptor, Limit};

fn function(m: &mut Machine) -> Value {
    m.add_immortal_closure(Descriptor::new(0, Arity { required: 1, rest: false }, 0)).1
}

#[test]
fn leaves_print_as_in_javascript() {
    let printed = output(|m| {
        let lone = Units::with(&[0xD800, 0x22, 0x0A], |units| m.string(units)).unwrap();
        array(m, &[number(-0.0), number(1e21), number(1e-7), number(f64::NAN), lone])
    });
    assert_eq!(printed, r#"[0, 1e+21, 1e-7, NaN, "\ud800\"\n"]"#);
}

#[test]
fn lines_break_under_the_first_element_but_for_a_tail() {
    let printed = output(|m| {
        let function = function(m);
        let inner = pair(m, function, number(0));
        let outer = pair(m, inner, number(0));
        entry::display(m, outer, Value::UNDEFINED);
        let list = list(m, &[number(1), function]);
        entry::display_list(m, list, Value::UNDEFINED);
        array(m, &[number(1), number(2), function])
    });
    let expected = "\
[ [ x => {
      return x;
    },
  0],
0]
list(1,
     x => {
       return x;
     })
[ 1,
  2,
  x => {
    return x;
  }]";
    assert_eq!(printed, expected);
}

#[test]
fn cycles_are_cut_from_each_root() {
    let printed = output(|m| {
        let second = pair(m, number(2), Value::NULL);
        let first = pair(m, number(1), second);
        entry::set_tail(m, second, first);
        let label = text(m, "raw:");
        entry::raw_display(m, first, label);
        pair(m, first, second)
    });
    assert_eq!(printed, "raw: 1,2,\n[[1, [2, ...<circular>]], [2, [1, ...<circular>]]]");
}

#[test]
fn deep_values_are_truncated_and_long_lists_are_not() {
    let printed = output(|m| {
        let long = list(m, &[number(7); 200_000]);
        entry::display_list(m, long, Value::UNDEFINED)
    });
    assert_eq!(printed.matches('7').count(), 200_000 + 101);
    assert_eq!(printed.matches("...<truncated>").count(), 1);
}

#[test]
fn a_huge_shared_value_meets_the_memory_limit() {
    let limits = Limits { memory: 16 << 20, ..Limits::default() };
    let programs: [Program; 3] = [
        |m| {
            let shared = (0..80).fold(Value::NULL, |half, _| pair(m, half, half));
            entry::display(m, shared, Value::UNDEFINED)
        },
        |m| {
            let leaf = pair(m, Value::NULL, Value::NULL);
            let cyclic = (0..80).fold(leaf, |half, _| pair(m, half, half));
            entry::set_head(m, leaf, cyclic);
            entry::display(m, cyclic, Value::UNDEFINED)
        },
        |m| {
            let far = array(m, &[]);
            entry::array_set(m, far, number(4e9), Value::TRUE);
            entry::raw_display(m, far, Value::UNDEFINED)
        },
    ];
    for program in programs {
        assert!(matches!(cause(limits, program), Cause::Limit(Limit::Memory)));
    }
}
