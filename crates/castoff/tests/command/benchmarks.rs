//! The programs of `benches/gradual`, at their small sizes.

use std::fs;
use std::path::Path;

use crate::Folder;

/// A program in which `= 300; // small: 3` has become `= 3;`.
fn small(text: &str) -> String {
    let lines = text.lines().map(|line| match line.split_once("; // small: ") {
        Some((large, size)) => format!("{}= {size};\n", large.rsplit_once('=').unwrap().0),
        None => format!("{line}\n"),
    });
    lines.collect()
}

#[test]
fn the_gradual_benchmarks_print_the_same_with_deep_casts_as_without_types() {
    let benchmarks = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../benches/gradual");
    let within = |folder| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    for path in within(benchmarks) {
        let (files, entry) = match path.is_dir() {
            true => (within(path.clone()).collect(), "main.js"),
            false => (vec![path.clone()], path.file_name().unwrap().to_str().unwrap()),
        };
        let mut folder = Folder::with("");
        for file in &files {
            let name = file.file_name().unwrap().to_str().unwrap();
            folder = folder.and(name, small(&fs::read_to_string(file).unwrap()));
        }
        let letters = "u".repeat(files.len());
        let write = format!("measure --by module --write-configuration {letters} --output untyped");
        folder.run(&format!("{write} {entry}")).success();
        let expected = folder.run(&format!("run --variant default untyped/{entry}")).success();
        for analysis in ["occurrence", "full"] {
            let deep = folder.run(&format!("run --annotations deep --analysis {analysis} {entry}"));
            assert_eq!(deep.success(), expected, "{} under {analysis}", path.display());
        }
    }
}
