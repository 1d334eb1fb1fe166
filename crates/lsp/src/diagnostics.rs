//! Errors and warnings, as the client shows them.
//!
//! A file may be a part of several open programs, each with something to say of it. The [`Board`]
//! keeps what each has said, and publishes the union.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use castoff_source::{Diagnostic, FileId, Severity, Span};
use castoff_syntax::ast::Statement;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use crate::snapshot::Snapshot;
use crate::transport::{Client, lock};
use crate::uri::Uri;

/// The tag that fades a range.
pub const UNNECESSARY: u8 = 1;

/// What one program has to say of each of its files.
pub type Findings = BTreeMap<Uri, Vec<Value>>;

#[derive(Clone)]
pub struct Board {
    client: Client,
    /// By the document that is the program's entry.
    posted: Arc<Mutex<BTreeMap<Uri, Findings>>>,
}

impl Board {
    pub fn new(client: Client) -> Self {
        Self { client, posted: Arc::default() }
    }

    /// Publishes the diagnostics of a snapshot, unless it has been overtaken.
    pub fn post(&self, snapshot: &Snapshot, diagnostics: &[Diagnostic]) {
        let (entry, findings) =
            (&snapshot.files[&snapshot.entry].found, findings(snapshot, diagnostics));
        self.replace(entry.uri(), entry.version(), findings, || !snapshot.is_stale());
    }

    /// Publishes one error about a whole document, or with none clears all that it has said.
    pub fn post_alone(&self, uri: &Uri, version: Option<i64>, error: Option<&Diagnostic>) {
        let findings = error.map(|error| (uri.clone(), vec![placeless(error)]));
        let findings: Findings = findings.into_iter().collect();
        // A document that cannot be read is tried again at every request.
        let is_repeated = lock(&self.posted).get(uri) == Some(&findings);
        self.replace(uri, version, findings, || !is_repeated);
    }

    pub fn shows_errors(&self, uri: &Uri) -> bool {
        let posted = lock(&self.posted);
        posted
            .get(uri)
            .into_iter()
            .flat_map(|it| it.values().flatten())
            .any(|it| it["severity"] == 1)
    }

    fn replace(
        &self,
        entry: &Uri,
        version: Option<i64>,
        new: Findings,
        is_current: impl Fn() -> bool,
    ) {
        let mut posted = lock(&self.posted);
        if !is_current() {
            return;
        }
        let old = posted.remove(entry).unwrap_or_default();
        let changed = old.keys().chain(new.keys()).filter(|&uri| old.get(uri) != new.get(uri));
        let files: BTreeSet<Uri> = changed.chain([entry]).cloned().collect();
        if !new.is_empty() {
            posted.insert(entry.clone(), new);
        }
        for uri in files {
            let mut seen = FxHashSet::default();
            let all = posted.values().filter_map(|findings| findings.get(&uri)).flatten();
            let all: Vec<&Value> = all.filter(|&it| seen.insert(it)).collect();
            let mut params = json!({ "uri": uri, "diagnostics": all });
            if let Some(version) = version.filter(|_| uri == *entry) {
                params["version"] = version.into();
            }
            self.client.notify("textDocument/publishDiagnostics", params);
        }
    }
}

fn findings(snapshot: &Snapshot, diagnostics: &[Diagnostic]) -> Findings {
    let mut findings = Findings::new();
    let mut add = |file: FileId, value| {
        findings.entry(snapshot.files[&file].found.uri().clone()).or_default().push(value)
    };
    let guesses = castoff_syntax::encoding_warnings(&snapshot.sources);
    for diagnostic in diagnostics.iter().chain(&failed_imports(snapshot)).chain(&guesses) {
        let span = diagnostic.span.filter(|span| snapshot.files.contains_key(&span.file));
        add(span.map_or(snapshot.entry, |span| span.file), to_json(snapshot, diagnostic));
    }
    for unused in snapshot.index().unused(snapshot.entry) {
        let name = snapshot.sources.text(unused.span);
        if !name.starts_with('_') {
            let hint = Diagnostic::warning(unused.span, format!("`{name}` is never used"));
            let mut hint = to_json(snapshot, &hint);
            hint["severity"] = json!(4);
            if snapshot.workspace.client.has_unnecessary_tag {
                hint["tags"] = json!([UNNECESSARY]);
            }
            add(snapshot.entry, hint);
        }
    }
    findings
}

/// An error at each import of the document that leads to a file with one.
fn failed_imports(snapshot: &Snapshot) -> Vec<Diagnostic> {
    let examined = &snapshot.examined;
    let mut first: BTreeMap<FileId, (Span, &str)> = BTreeMap::new();
    for error in examined.errors.iter().rev() {
        first.extend(error.span.map(|span| (span.file, (span, error.message.as_str()))));
    }
    let mut errors = Vec::new();
    for (file, statements) in examined.files() {
        for &id in statements {
            let Statement::Import(.., path) = examined.ast.statements[id].kind else { continue };
            let imported = examined.imported_file(id);
            let Some(&(span, message)) = imported.and_then(|it| first.get(&it)) else { continue };
            first.entry(file).or_insert((span, message));
            if file == snapshot.entry {
                let error = format!("an imported file has an error: {message}");
                errors.push(
                    Diagnostic::error(examined.ast.exprs[path].span, error)
                        .with_label(span, message),
                );
            }
        }
    }
    errors
}

fn placeless(Diagnostic { severity, message, notes, help, .. }: &Diagnostic) -> Value {
    let notes = notes.iter().map(|note| format!("\nnote: {note}"));
    let advice: String = notes.chain(help.iter().map(|help| format!("\nhelp: {help}"))).collect();
    let start = json!({ "line": 0, "character": 0 });
    json!({
        "range": { "start": start, "end": start },
        "severity": if *severity == Severity::Error { 1 } else { 2 },
        "source": "castoff",
        "message": format!("{message}{advice}"),
    })
}

pub fn to_json(snapshot: &Snapshot, diagnostic: &Diagnostic) -> Value {
    let mut value = placeless(diagnostic);
    if let Some(span) = diagnostic.span.filter(|span| snapshot.files.contains_key(&span.file)) {
        value["range"] = json!(snapshot.range(span));
    }
    let labels = diagnostic.labels.iter().filter(|it| snapshot.files.contains_key(&it.span.file));
    if snapshot.workspace.client.has_related_information {
        let related = labels
            .map(|it| json!({ "location": snapshot.location(it.span), "message": it.message }));
        let related: Vec<Value> = related.collect();
        if !related.is_empty() {
            value["relatedInformation"] = related.into();
        }
    } else {
        let notes =
            labels.map(|it| format!("\nnote: {}: {}", snapshot.line_of(it.span), it.message));
        let message = value["message"].as_str().unwrap_or_default().to_owned();
        value["message"] = (message + &notes.collect::<String>()).into();
    }
    value
}
