//! The names and keywords that can stand at a place. The client filters them by what is typed.

use castoff_check::{Builtin, Predeclared};
use castoff_source::{Chapter, Span, Variant};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::signature::{Heading, heading_of};
use super::{cursor, fixes, is_word, predeclared, tokens};
use crate::index::{Declaration, Kind, Namespace, Target};
use crate::snapshot::{Snapshot, after, holds};
use crate::transport::Answer;

const KEYWORDS: [(Chapter, &[&str]); 3] = [
    (
        Chapter::One,
        &["const", "function", "return", "if", "else", "true", "false", "import", "debugger"],
    ),
    (Chapter::Two, &["null", "export"]),
    (Chapter::Three, &["let", "while", "for", "break", "continue"]),
];
const TYPED_KEYWORDS: &[&str] = &["type", "typeof", "as"];

/// The protocol's numbers for the kinds of item.
#[derive(Clone, Copy)]
enum Icon {
    Function = 3,
    Variable = 6,
    Class = 7,
    Keyword = 14,
    Constant = 21,
    Type = 25,
}

/// The items so far. One with the name of an earlier one is hidden by it, and is left out.
struct Items<'s> {
    snapshot: &'s Snapshot,
    /// Whether a function is completed with its arguments.
    calls: bool,
    seen: FxHashSet<String>,
    all: Vec<Value>,
}

pub fn complete(snapshot: &Snapshot, params: Value) -> Answer {
    let cursor = cursor(snapshot, &params)?;
    let all = tokens(snapshot, snapshot.sources.whole(snapshot.entry));
    let (earlier, later) = all.split_at(all.partition_point(|it| it.0.start < cursor.start));
    if is_in_text(snapshot, earlier.last().copied(), cursor) {
        return Ok(json!([]));
    }
    let is_called = later.first().is_some_and(|it| it.1 == "(");
    let calls = snapshot.workspace.client.has_snippets && !is_called;
    let mut items = Items { snapshot, calls, seen: FxHashSet::default(), all: Vec::new() };
    match imported_from(earlier, later) {
        Some((path, namespace)) => Items { calls: false, ..items }.exports(path, namespace, cursor),
        None => {
            items.in_scope(earlier, cursor);
            items.importable();
            Ok(items.all.into())
        }
    }
}

/// Whether the cursor is in a string or a comment, or after a dot.
fn is_in_text(snapshot: &Snapshot, last: Option<(Span, &str)>, cursor: Span) -> bool {
    let (end, text) = last.map_or((0, ""), |(span, text)| (span.end, text));
    let is_open = |quote: char| {
        text.starts_with(quote) && (cursor.start < end || !text[1..].ends_with(quote))
    };
    if cursor.start <= end {
        return text == "." || text.starts_with("/*") || ['"', '\'', '`'].into_iter().any(is_open);
    }
    let gap = &snapshot.text()[end as usize..cursor.start as usize];
    if end == 0 && gap.starts_with("#!") && !gap.contains('\n') {
        return true;
    }
    let unclosed = gap.rsplit("*/").next().unwrap_or_default();
    unclosed.contains("/*") || unclosed.rsplit('\n').next().is_some_and(|line| line.contains("//"))
}

/// The path of the import between whose braces the cursor is, and which names are due there.
fn imported_from<'t>(
    earlier: &[(Span, &str)],
    later: &[(Span, &'t str)],
) -> Option<(&'t str, Namespace)> {
    let is_listed = |it: &&(Span, &str)| it.1 == "," || is_word(it.1);
    let opening: Vec<_> =
        earlier.iter().rev().skip_while(is_listed).take(3).map(|it| it.1).collect();
    let path = later.iter().skip_while(is_listed).nth(2).map_or("", |it| it.1);
    let mut entry = earlier.iter().rev().take_while(|it| is_word(it.1));
    let namespace = match opening[..] {
        ["{", "type", "import"] => Namespace::Types,
        ["{", "import", ..] if entry.any(|it| it.1 == "type") => Namespace::Types,
        ["{", "import", ..] => Namespace::Values,
        _ => return None,
    };
    Some((path.trim_matches(['"', '\'']), namespace))
}

impl Items<'_> {
    fn add(&mut self, name: &str, icon: Icon, heading: Option<&str>) -> Option<&mut Value> {
        if !self.seen.insert(name.to_owned()) {
            return None;
        }
        let order = format!("{:05}", self.all.len());
        let original = if let Icon::Type = icon { Icon::Class } else { Icon::Variable };
        let kind = self.snapshot.workspace.client.completion_kinds.or(icon as u8, original as u8);
        let mut item = json!({ "label": name, "kind": kind, "sortText": order });
        if let Some(heading) = heading {
            item["detail"] = heading.into();
        }
        if let Some(heading) = heading.and_then(Heading::read).filter(|_| self.calls) {
            let escaped = |name: &str| name.replace('$', "\\$");
            let places = heading
                .required()
                .zip(1..)
                .map(|(name, at)| format!("${{{at}:{}}}", escaped(name)));
            let places = places.collect::<Vec<_>>().join(", ");
            let places =
                if places.is_empty() && !heading.parameters.is_empty() { "$1" } else { &places };
            (item["insertText"], item["insertTextFormat"]) =
                (json!(format!("{}({places})", escaped(name))), json!(2));
        }
        self.all.push(item);
        self.all.last_mut()
    }

    fn add_predeclared(&mut self, name: &str, it: &Predeclared) -> Option<&mut Value> {
        let icon = if it.heading.starts_with("function") { Icon::Function } else { Icon::Constant };
        let markup = self.snapshot.workspace.client.completion_markup;
        let item = self.add(name, icon, Some(&it.heading))?;
        item["documentation"] = markup.content(it.documentation);
        Some(item)
    }

    fn add_target(&mut self, name: &str, target: &Target) {
        if let Target::Predeclared(it) = target {
            self.add_predeclared(name, it);
        } else if let Some(declaration) = self.snapshot.index().declaration(target) {
            let icon = match declaration.kind {
                Kind::Function(_) => Icon::Function,
                Kind::Variable | Kind::Parameter => Icon::Variable,
                Kind::Constant | Kind::Import => Icon::Constant,
                Kind::Alias | Kind::TypeParameter | Kind::ImportedType => Icon::Type,
            };
            self.add(name, icon, heading_of(self.snapshot, target).as_deref());
        }
    }

    fn in_scope(&mut self, earlier: &[(Span, &str)], cursor: Span) {
        let (snapshot, index) = (self.snapshot, self.snapshot.index());
        // A scope that is never closed ends with its last token, though it goes on to the cursor.
        let end =
            earlier.last().filter(|it| it.0.end <= cursor.start).map_or(cursor, |it| after(it.0));
        let is_closed =
            |scope: Span| scope.end == end.end && snapshot.sources.text(scope).ends_with('}');
        let is_visible = |it: &Declaration| {
            holds(it.scope, end) && !is_closed(it.scope)
                || it.is_top_level() && snapshot.outer.contains(&it.span.file)
        };
        if let Some(broken) = index.broken.iter().rfind(|&&broken| holds(broken, end)) {
            let statement = &earlier[earlier.partition_point(|it| it.0.start < broken.start)..];
            parameters_in(statement).for_each(|name| _ = self.add(name, Icon::Variable, None));
        }
        for it in index.declarations.iter().rev().filter(|it| is_visible(it)) {
            self.add_target(snapshot.sources.text(it.span), &it.target);
        }
        predeclared(snapshot).for_each(|it| _ = self.add_predeclared(it.name, &it));
        let language = snapshot.workspace.settings.language;
        let keywords = KEYWORDS.iter().filter(|it| it.0 <= language.chapter).flat_map(|it| it.1);
        let typed =
            TYPED_KEYWORDS.iter().filter(|_| snapshot.examined.variant() != Variant::Default);
        keywords.chain(typed).for_each(|keyword| _ = self.add(keyword, Icon::Keyword, None));
    }

    /// The modules' other names, each of which brings its import.
    fn importable(&mut self) {
        let (snapshot, taken) = (self.snapshot, std::mem::take(&mut self.seen));
        for module in Builtin::all() {
            let import = fixes::importer(snapshot, module);
            for it in Predeclared::in_module(module).iter().filter(|it| !taken.contains(it.name)) {
                let Some(item) = self.add_predeclared(it.name, it) else { continue };
                if snapshot.workspace.client.has_label_details {
                    item["labelDetails"] = json!({ "description": module.name() });
                }
                item["detail"] = json!(format!("{}, from \"{}\"", it.heading, module.name()));
                item["additionalTextEdits"] = json!([snapshot.text_edit(&import(it.name))]);
            }
            self.seen.clear();
        }
    }

    /// What the module or the file at `path` exports.
    fn exports(mut self, path: &str, namespace: Namespace, cursor: Span) -> Answer {
        let (examined, index) = (&self.snapshot.examined, self.snapshot.index());
        let module = Builtin::named(path).filter(|_| namespace == Namespace::Values);
        for it in module.map(Predeclared::in_module).unwrap_or_default() {
            self.add_predeclared(it.name, &it);
        }
        let here =
            examined.statements.iter().find(|&&id| holds(examined.ast.statements[id].span, cursor));
        let file = here.and_then(|&id| examined.imported_file(id));
        for ((home, kind, name), export) in &index.exports {
            match (namespace, kind) {
                _ if Some(*home) != file => {}
                (Namespace::Values, Namespace::Types) => {
                    self.add_target(&format!("type {name}"), &export.target)
                }
                (Namespace::Types, Namespace::Values) => {}
                _ => self.add_target(name, &export.target),
            }
        }
        Ok(self.all.into())
    }
}

/// The parameters of the functions that start in these tokens, which do not parse.
fn parameters_in<'t>(tokens: &[(Span, &'t str)]) -> impl Iterator<Item = &'t str> {
    let arrows = (1..tokens.len()).filter(|&at| tokens[at].1 == "=>");
    let lists = arrows.flat_map(|arrow| {
        let length = if tokens[arrow - 1].1 == ")" { arrow } else { 1 };
        tokens[..arrow].iter().rev().take(length).take_while(|it| it.1 != "(")
    });
    lists.map(|it| it.1).filter(|token| is_word(token))
}
