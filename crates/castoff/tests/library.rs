//! A host that runs many programs in one process. It is a test binary of its own because it looks
//! at the memory of the whole process.

use std::thread;

use castoff::{Captured, ErrorKind, Input, Limits, Options, Session};

const THREADS: usize = 4;

/// Programs that each touch a few MiB, and end in every way that a program can.
fn run_programs(thread: usize) {
    let limits = Limits { memory: 8 << 20, stack: 4 << 20, ..Limits::default() };
    let options = Options { limits, ..Options::default() };
    let fill = "const a = []; for (let i = 0; i < 300000; i = i + 1) { a[i] = i; }";
    for (ending, expected) in [
        ("array_length(a);", Ok("300000")),
        ("head(a);", Err(ErrorKind::Failed)),
        ("const f = n => 1 + f(n); f(0);", Err(ErrorKind::Exhausted)),
        ("while (true) { a[0] = pair(1, a[0]); }", Err(ErrorKind::Exhausted)),
    ] {
        let input = Input::new("a.js", format!("display({thread}); {fill} {ending}"));
        let mut console = Captured::default();
        let compiled = castoff::compile(&input, &options).unwrap();
        let alone = compiled.run(&mut console);
        let in_session = Session::new(options.clone()).unwrap().run(&input, &mut console);
        for outcome in [alone, in_session] {
            assert_eq!(outcome.as_deref().map_err(|error| error.kind), expected);
        }
        assert_eq!(console.output, format!("{thread}\n{thread}\n"));
    }
}

fn run_on_small_threads() {
    thread::scope(|scope| {
        for number in 0..THREADS {
            let builder = thread::Builder::new().stack_size(256 << 10);
            builder.spawn_scoped(scope, move || run_programs(number)).unwrap();
        }
    });
}

/// The resident memory of this process in KiB, and its number of mappings, where Linux tells them.
fn footprint() -> Option<(usize, usize)> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let resident = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    let mappings = std::fs::read_to_string("/proc/self/maps").ok()?.lines().count();
    Some((resident.trim().strip_suffix(" kB")?.parse().ok()?, mappings))
}

#[test]
fn programs_run_side_by_side_and_give_their_memory_back() {
    const ROUNDS: usize = 4;
    run_on_small_threads();
    let before = footprint();
    (0..ROUNDS).for_each(|_| run_on_small_threads());
    // That was 128 programs, so to keep half a MiB or one mapping of each is to fail.
    if let (Some(before), Some(after)) = (before, footprint()) {
        assert!(after.0 < before.0 + (64 << 10), "{before:?} grew to {after:?}");
        assert!(after.1 < before.1 + 100, "{before:?} grew to {after:?}");
    }
}
