//! Files as people save them, and the files that a program may import.

use pretty_assertions::assert_eq;

use crate::Folder;

const CLEAN: &str = "// é\nconst café = `€\n`;\ndisplay(café);\nhead(café);\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn as_people_save_it(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.into(),
        text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        text.replace(' ', "\t").into(),
        text.replace(' ', "\u{a0}").into(),
        text.replace("// é", "#!/usr/bin/env castoff").into(),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let clean = Folder::with(CLEAN).run("--format short a.js");
    assert_eq!(clean.stdout, "\"€\\n\"\n");
    clean.assert_fails(1, "Line 5: ");
    for bytes in as_people_save_it(CLEAN) {
        assert_eq!(Folder::with(&bytes).run("--format short a.js"), clean, "{bytes:?}");
    }
}

#[test]
fn imported_files_are_decoded_too() {
    for bytes in as_people_save_it("// é\nexport const café = \"€\";\n") {
        let folder = Folder::with("import { café } from './thé vert.js'; café;");
        assert_eq!(folder.and("thé vert.js", bytes).run("a.js").success(), "\"€\"\n");
    }
}

#[test]
fn columns_count_characters_after_tabs_and_wide_ones() {
    let outcome = Folder::with("\t\"日本😀\" + absent;").run("a.js");
    outcome.assert_fails(3, "a.js:1:10");
    outcome.assert_fails(3, "1 |     \"日本😀\" + absent;\n  |                ^^^^^^\n");
}

#[test]
fn an_empty_file_has_no_value() {
    assert_eq!(Folder::with("").run("a.js").success(), "undefined\n");
}

#[test]
fn a_binary_file_is_refused_in_a_few_lines() {
    let bytes: Vec<u8> =
        (0..100_000_u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    let outcome = Folder::with(bytes).run("a.js");
    outcome.assert_fails(3, "`a.js` is not a text file");
    assert!(outcome.stderr.lines().count() < 10);
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = Folder::with("").and("folder/b.js", "");
    folder.run("absent.js").assert_fails(2, "cannot read `absent.js`");
    folder.run("run folder").assert_fails(2, "cannot read `folder`");
}

#[test]
fn imports_can_be_confined_to_a_folder() {
    let import = |path: &str| format!("import {{ x }} from '{path}'; x;");
    let folder = Folder::with("export const x = 'outside';")
        .and("work/lib/b.js", "export const x = 'inside';")
        .and("work/inside.js", import("./lib/../lib/b.js"))
        .and("work/up.js", import("../a.js"))
        .and("work/link.js", import("./shortcut.js"));
    let outside = folder.0.path().join("a.js");
    std::os::unix::fs::symlink(&outside, folder.0.path().join("work/shortcut.js")).unwrap();
    let folder = folder.and("work/absolute.js", import(outside.to_str().unwrap()));

    assert_eq!(folder.run("--import-root work work/inside.js").success(), "\"inside\"\n");
    for file in ["work/up.js", "work/link.js", "work/absolute.js"] {
        assert_eq!(folder.run(file).success(), "\"outside\"\n");
        folder.run(&format!("--import-root work {file}")).assert_fails(3, "outside the folder");
    }
    folder.run("--import-root absent a.js").assert_fails(2, "cannot confine imports to `absent`");
}
