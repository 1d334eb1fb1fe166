//! A page for each student, with every test. It has no script, and says nothing of other students.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::path::Path;
use std::{fs, io};

use castoff::Error;
use castoff_media::escape;

use crate::cli::grade::summary::{Account, Summary, out_of};
use crate::cli::output::naming;
use crate::cli::output::{page, replace, start_of};

/// The most bytes of a file's name before its number and extension. File systems allow 255.
const LONGEST_NAME: usize = 200;

/// What Windows takes for a device, whatever extension follows, beside `COM1` and `LPT1` and so on.
const DEVICES: [&str; 4] = ["con", "prn", "aux", "nul"];

/// Makes the folder. That it cannot be made must come to light before the work, not after it.
pub fn prepare(folder: &Path) -> Result<(), Error> {
    fs::create_dir_all(folder).map_err(|cause| {
        let cause = if folder.is_file() { io::ErrorKind::NotADirectory.into() } else { cause };
        Error::cannot("write the feedback", &naming(folder, cause))
    })
}

/// Writes the pages. They replace those of an earlier run, and no other file.
pub fn write(folder: &Path, summaries: &[Summary<'_>]) -> Result<(), Error> {
    let mut namesakes = HashMap::<_, usize>::new();
    for summary in summaries {
        *namesakes.entry(&summary.submission.student).or_default() += 1;
    }
    // Some file systems do not tell `Ada` from `ada`.
    let mut taken = HashSet::new();
    for summary in summaries {
        let (student, file) = (&summary.submission.student, &summary.submission.file);
        let name = if namesakes[student] == 1 { student } else { file.trim_end_matches(".js") };
        let stem = harmless(name);
        let others = (2..).map(|number| format!("{stem}-{number}.html"));
        let is_free = |name: &String| {
            let path = folder.join(name);
            let is_ours = || start_of(&path).is_ok_and(|start| start.starts_with(page::MARK));
            (!path.exists() || is_ours()) && taken.insert(name.to_lowercase())
        };
        let free = [format!("{stem}.html")].into_iter().chain(others).find(is_free);
        let path = folder.join(free.expect("there is no end to the names"));
        replace(&path, html(name, summary).as_bytes())
            .map_err(|it| Error::cannot("write the feedback", &it))?;
    }
    Ok(())
}

/// A name for a file that is in the folder, is not hidden, and means nothing to a shell.
fn harmless(name: &str) -> String {
    let keep = |c: char| {
        let is_accent = ('\u{300}'..'\u{370}').contains(&c);
        if c.is_alphanumeric() || is_accent || "-.".contains(c) { c } else { '_' }
    };
    let mut name: String = name.chars().map(keep).collect();
    name.truncate(name.floor_char_boundary(LONGEST_NAME));
    let name = name.trim_start_matches(['.', '-', '_']);
    let first = name.split('.').next().unwrap_or_default().to_lowercase();
    let is_port = matches!(first.as_bytes(), [b'c', b'o', b'm', digit] | [b'l', b'p', b't', digit] if digit.is_ascii_digit());
    if name.is_empty() || is_port || DEVICES.contains(&&*first) {
        format!("_{name}")
    } else {
        name.to_owned()
    }
}

fn html(student: &str, summary: &Summary<'_>) -> String {
    let (passed, all) =
        (summary.cases.iter().filter(|case| case.passes()).count(), summary.cases.len());
    let mut html = page::heading(student, include_str!("feedback.css"));
    let score = out_of(summary.scores());
    _ = writeln!(
        html,
        "<p class=\"score\">Score: <b>{score}</b>. Tests passed: {passed} of {all}.</p>"
    );

    let accounts: Vec<_> = summary.cases.iter().map(|case| summary.account(case)).collect();
    let common = match &accounts[..] {
        [first, others @ ..]
            if !others.is_empty() && others.iter().all(|other| other.came == first.came) =>
        {
            first.came.as_ref().err()
        }
        _ => None,
    };
    if let Some(errors) = common {
        _ = writeln!(
            html,
            "<section class=\"failed\">\n<h2>Every test ends in the same way</h2>\n<pre class=\"error\">{}</pre>\n</section>",
            escape(errors)
        );
    }
    for (case, Account { call, expected, came }) in summary.cases.iter().zip(&accounts) {
        let result = match (case.passes(), case.has_run()) {
            (true, _) => "passed",
            (false, true) => "failed",
            (false, false) => "not run",
        };
        let title = case.test.name().map_or_else(
            || format!("Test {}", case.number),
            |name| format!("{}. {name}", case.number),
        );
        let score = out_of([case.score(), case.test.score]);
        _ = writeln!(
            html,
            "<section class=\"{result}\">\n<h2>{} <span>{result}, {score}</span></h2>\n<dl>",
            escape(&title)
        );
        let (got, errors) = match came {
            Ok(value) => (&**value, None),
            Err(_) if common.is_some() => ("no value: see above", None),
            Err(errors) => ("no value", Some(errors)),
        };
        for (term, text) in [("Call", &**call), ("Expected", expected), ("Got", got)] {
            _ = writeln!(html, "<dt>{term}</dt><dd><code>{}</code></dd>", escape(text));
        }
        html += "</dl>\n";
        if let Some(errors) = errors {
            _ = writeln!(html, "<pre class=\"error\">{}</pre>", escape(errors));
        }
        html += "</section>\n";
    }
    html + "</html>\n"
}
