use std::collections::HashMap;

use super::*;
use crate::frames::{CallTable, Stack};
use crate::heap::Roots;
use crate::value::Address;
use crate::{Arity, Descriptor, Limit};

#[test]
fn a_long_list_survives_minor_and_major_collections() {
    let sum = output(|m| {
        set_global(m, 0, Value::NULL);
        for i in 1..=1_000_000 {
            safepoint(m);
            let longer = pair(m, number(i), global(m, 0));
            set_global(m, 0, longer);
        }
        let (mut rest, mut sum) = (global(m, 0), 0.0);
        while rest != Value::NULL {
            sum += entry::head(m, rest).float();
            rest = entry::tail(m, rest);
        }
        number(sum)
    });
    assert_eq!(sum, "500000500000");
}

#[test]
fn garbage_is_not_kept() {
    let limits = Limits { memory: 4 << 20, ..Limits::default() };
    let ended = run_on(&mut machine(limits), |m| {
        for _ in 0..200 {
            safepoint(m);
            let big = array(m, &vec![Value::NULL; 100_000]);
            set_global(m, 0, big);
        }
        entry::array_length(m, global(m, 0))
    });
    assert_eq!(ended.unwrap(), "100000");
}

#[test]
fn endless_allocation_meets_the_memory_limit() {
    let limits = Limits { memory: 8 << 20, ..Limits::default() };
    let programs: [Program; 3] = [
        |m| loop {
            safepoint(m);
            let longer = pair(m, Value::NULL, global(m, 0));
            set_global(m, 0, longer);
        },
        |m| {
            let empty = array(m, &[]);
            set_global(m, 0, empty);
            loop {
                safepoint(m);
                entry::array_push(m, global(m, 0), Value::TRUE);
            }
        },
        |m| {
            let mut doubled = text(m, "ab");
            loop {
                doubled = entry::concat(m, doubled, doubled);
            }
        },
    ];
    for program in programs {
        assert!(matches!(cause(limits, program), Cause::Limit(Limit::Memory)));
    }
}

#[test]
fn arrays_agree_with_a_map_whatever_the_order_of_writes() {
    let mismatches = output(|m| {
        let mut random = fastrand::Rng::with_seed(7);
        let mut mismatches = 0;
        for bound in [10, 3_000, 100_000, 20_000_000, u32::MAX] {
            let start = pair(m, Value::UNDEFINED, Value::UNDEFINED);
            set_global(m, 0, start);
            let mut model = HashMap::new();
            for step in 0..20_000 {
                safepoint(m);
                let index = random.u32(..bound) >> random.u32(..20);
                let boxed = pair(m, number(step), Value::NULL);
                entry::array_set(m, global(m, 0), number(index), boxed);
                model.insert(index, step);
            }
            for (&index, &step) in &model {
                let boxed = entry::array_get(m, global(m, 0), number(index));
                mismatches += u32::from(entry::head(m, boxed) != number(step));
                let next = entry::array_get(m, global(m, 0), number(index + 1));
                mismatches +=
                    u32::from(model.contains_key(&(index + 1)) == (next == Value::UNDEFINED));
            }
            let length = number(model.keys().max().unwrap() + 1);
            mismatches += u32::from(entry::array_length(m, global(m, 0)) != length);
        }
        number(mismatches)
    });
    assert_eq!(mismatches, "0");
}

#[test]
fn a_backwards_fill_ends_dense_and_a_far_index_takes_no_room() {
    let mut machine = machine(Limits::default());
    let dense = run_on(&mut machine, |m| {
        m.heap.afford_holes(6 << 20);
        let filled = array(m, &[]);
        for index in (0..200_000).rev() {
            entry::array_set(m, filled, number(index), Value::TRUE);
        }
        let far = array(m, &[]);
        entry::array_set(m, far, number(4e9), Value::TRUE);
        let dense = [filled, far].map(|array| array.address().get().as_raw());
        array(m, &[number(dense[0].min(200_000) as u32), number(dense[1] as u32)])
    });
    assert_eq!(dense.unwrap(), "[200000, 0]");
    assert!(machine.heap.tenured() < 4 << 20);
}

#[test]
fn closures_strings_and_records_are_copied_whole() {
    let kept = output(|m| {
        let arity = Arity { required: 1, rest: false };
        let descriptor = m.add_descriptor(Descriptor::new(0, arity, 2));
        let (_, immortal) = m.add_immortal_closure(Descriptor::new(0, arity, 0));
        let key = m.literal(&[u16::from(b'k'); 40]);
        // These bytes would look like a pair's address if they were scanned.
        let bytes = text(m, "\u{8}\0\0\0\0\0ùÿ");
        let empty = entry::record_empty(m);
        let record = entry::record_with(m, empty, key, bytes);
        let closure = m.heap.allocate(3).unwrap();
        let words = [Value::raw(Address::of(descriptor.as_ptr()).0), record, immortal];
        closure.slice_mut(3).copy_from_slice(&words);
        set_global(m, 0, Value::tagged(crate::layout::TAG_CLOSURE, closure));
        for _ in 0..10 {
            entry::collect(m.into(), 0);
        }
        let captures = global(m, 0).address();
        let field = entry::record_field(m, captures.plus(1).get(), key);
        array(m, &[field, Value::boolean(captures.plus(2).get() == immortal)])
    });
    assert_eq!(kept, "[\"\\b\\u0000\\u0000\\u0000\\u0000\\u0000ùÿ\", true]");
}

#[test]
fn roots_are_found_through_the_chain_of_frames() {
    let mut machine = machine(Limits { gc_stress: true, ..Limits::default() });
    let young = pair(&mut machine, number(1), number(2));
    // A stub's frame, and above it a function's root and frame.
    let mut words = [Value::raw(0), Value::raw(0x1000), young, Value::raw(0), Value::raw(0x2000)];
    let frame = Address::of(words.as_mut_ptr());
    frame.set(Value::raw(frame.plus(3).0));
    let mut calls = CallTable::default();
    calls.register(0x1000, &[-8, -8], 0..0, Some(7));
    let stack = Stack { frame, base: frame.plus(5) };
    for _ in 0..6 {
        machine
            .heap
            .collect(
                Roots { stack, calls: &calls, globals: &mut [], spare: &mut { Value::NULL } },
                0,
            )
            .unwrap();
    }
    let moved = frame.plus(2).get();
    assert_ne!(moved, young);
    assert_eq!(moved.address().slice::<Value>(2), [number(1), number(2)]);
    assert_eq!(calls.sites(stack).collect::<Vec<_>>(), [7]);
}

#[test]
fn allocation_goes_on_past_a_full_nursery() {
    let head = output(|m| {
        let first = pair(m, number(42), Value::NULL);
        let last = (0..5_000_000).fold(first, |_, _| pair(m, first, Value::NULL));
        assert!(!m.heap.nursery.young.holds(last));
        set_global(m, 0, last);
        safepoint(m);
        global(m, 0)
    });
    assert_eq!(head, "[[42, null], null]");
}
