//! The main loop: the life of a session, the open documents, and who answers each request.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use castoff_source::Diagnostic;
use castoff_syntax::ast::Statement;
use lsp_server::{ErrorCode, Message, Notification, Request};
use serde::Deserialize;
use serde_json::{Value, from_value, json};

use crate::analyst::Analyst;
use crate::diagnostics::Board;
use crate::features::{self, Cost};
use crate::snapshot::Snapshot;
use crate::text::{Encoding, Lines, Range, normalised};
use crate::transport::{Answer, Client, Refusal, guarded};
use crate::workspace::{Document, Uri, Workspace, identity};
use crate::{Ending, Settings};

/// The pause in the edits after which the static errors are sought.
const PAUSE: Duration = Duration::from_millis(5);
/// The further pause before an analysis is a tenth of what the last one took, within these bounds.
const ANALYSIS_PAUSE: [Duration; 2] = [Duration::from_millis(20), Duration::from_millis(200)];
/// If an analysis takes longer than this, errors that have been mended go without waiting for it.
const NOTICEABLE: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Uninitialised,
    Serving,
    ShutDown,
}

pub struct Server {
    client: Client,
    board: Board,
    analyst: Analyst,
    phase: Phase,
    /// The settings of the command line and of `initialize`, which later ones start from.
    base: Settings,
    workspace: Arc<Workspace>,
    /// The snapshot of each open document that has not changed since, or why it has none.
    current: BTreeMap<PathBuf, Result<Arc<Snapshot>, Diagnostic>>,
    /// Whether the client will ask for its inlay hints again when it is told to.
    refreshes_hints: bool,
    refreshes: i32,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct About {
    text_document: Item,
    #[serde(default)]
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
struct Item {
    uri: Uri,
    version: Option<i64>,
    text: Option<String>,
}

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

impl Server {
    pub fn new(client: Client, board: Board, analyst: Analyst, base: Settings) -> Self {
        let (encoding, has_snippets, roots, open, current) = Default::default();
        let workspace =
            Arc::new(Workspace { settings: base.clone(), encoding, has_snippets, roots, open });
        let phase = Phase::Uninitialised;
        Self {
            client,
            board,
            analyst,
            phase,
            base,
            workspace,
            current,
            refreshes_hints: false,
            refreshes: 0,
        }
    }

    pub fn run(mut self, inbox: &Receiver<Message>) -> Ending {
        loop {
            let is_behind = self.current.len() < self.workspace.open.len();
            match inbox.recv_timeout(if is_behind { PAUSE } else { Duration::MAX }) {
                Err(RecvTimeoutError::Timeout) => self.catch_up(),
                Err(RecvTimeoutError::Disconnected) => break,
                Ok(Message::Notification(notification)) if notification.method == "exit" => break,
                Ok(Message::Notification(notification)) if self.phase == Phase::Serving => {
                    let method = notification.method.clone();
                    if let Err(Refusal(_, cause)) = guarded(|| self.notification(notification)) {
                        self.client.complain(&format!("{method}: {cause}"));
                    }
                }
                Ok(Message::Request(request)) => {
                    let id = request.id.clone();
                    if let Some(answer) = guarded(|| self.request(request)).transpose() {
                        self.client.answer(id, answer);
                    }
                }
                Ok(_) => {}
            }
        }
        if self.phase == Phase::ShutDown { Ending::Orderly } else { Ending::Abrupt }
    }

    /// The result of a request, unless the analyst will give it.
    fn request(
        &mut self,
        Request { id, method, params }: Request,
    ) -> Result<Option<Value>, Refusal> {
        let refuse = |code, reason: &str| Err(Refusal(code, reason.to_owned()));
        match (self.phase, method.as_str()) {
            (Phase::Uninitialised, "initialize") => return self.initialise(&params).map(Some),
            (Phase::Uninitialised, _) => {
                return refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first");
            }
            (Phase::ShutDown, _) => {
                return refuse(ErrorCode::InvalidRequest, "the server has shut down");
            }
            (_, "initialize") => {
                return refuse(ErrorCode::InvalidRequest, "the server is initialised already");
            }
            (_, "shutdown") => {
                self.catch_up();
                self.phase = Phase::ShutDown;
                // The analyst drops the work on a snapshot that nobody holds, and `exit` may come first.
                let held = self.current.clone();
                self.analyst.answer(id, move || {
                    drop(held);
                    Ok(Value::Null)
                });
                return Ok(None);
            }
            _ => {}
        }
        let Some((cost, feature)) = features::named(&method) else {
            return refuse(ErrorCode::MethodNotFound, &format!("there is no method `{method}`"));
        };
        let uri = About::deserialize(&params)?.text_document.uri;
        let snapshot =
            self.snapshot(&self.opened(&uri)?).map_err(|error| Refusal::failed(error.message))?;
        if cost == Cost::Tree {
            return feature(&snapshot, params).map(Some);
        }
        self.analyst.answer(id, move || feature(&snapshot, params));
        Ok(None)
    }

    fn initialise(&mut self, params: &Value) -> Answer {
        let offer = |path: &str| params["capabilities"].pointer(path).unwrap_or(&Value::Null);
        self.refreshes_hints = offer("/workspace/inlayHint/refreshSupport") == true;
        self.base = self.base.with(&params["initializationOptions"]).unwrap_or_else(|cause| {
            self.client.complain(&cause);
            self.base.clone()
        });
        let workspace = Arc::make_mut(&mut self.workspace);
        workspace.settings = self.base.clone();
        workspace.has_snippets =
            offer("/textDocument/completion/completionItem/snippetSupport") == true;
        let mut offered = offer("/general/positionEncodings").as_array().into_iter().flatten();
        let known = |name: &Value| Encoding::ALL.into_iter().find(|it| name == it.name());
        workspace.encoding = offered.find_map(known).unwrap_or_default();
        let folders =
            params["workspaceFolders"].as_array().into_iter().flatten().map(|it| &it["uri"]);
        let roots =
            folders.chain([&params["rootUri"]]).filter_map(|uri| Uri::deserialize(uri).ok());
        workspace.roots = roots.map(|uri| uri.identity()).collect();
        workspace.roots.dedup();
        self.phase = Phase::Serving;
        let about = json!({ "name": "castoff", "version": env!("CARGO_PKG_VERSION") });
        Ok(
            json!({ "capabilities": features::capabilities(workspace.encoding), "serverInfo": about }),
        )
    }

    fn notification(
        &mut self,
        Notification { method, params }: Notification,
    ) -> Result<(), Refusal> {
        match method.as_str() {
            "textDocument/didOpen" => {
                let Item { uri, version, text } = from_value::<About>(params)?.text_document;
                let text = text.ok_or_else(|| Refusal::failed("the document has no `text`"))?;
                let (file, text) = (uri.identity(), Arc::new(normalised(text)));
                self.outdate(Some(&file));
                Arc::make_mut(&mut self.workspace)
                    .open
                    .insert(file, Document { uri, version, text });
            }
            "textDocument/didChange" => self.change(from_value(params)?)?,
            "textDocument/didClose" => {
                let uri = from_value::<About>(params)?.text_document.uri;
                let file = self.opened(&uri)?;
                self.outdate(Some(&file));
                Arc::make_mut(&mut self.workspace).open.remove(&file);
                self.board.post_alone(&uri, None, None);
            }
            // Files that are not open are read again.
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.outdate_if(|it| {
                it.files.values().any(|file| !it.workspace.open.contains_key(&file.identity))
                    || lacks_a_file(it)
            }),
            "workspace/didChangeConfiguration" => {
                let settings = self.base.with(&params["settings"]).map_err(Refusal::failed)?;
                Arc::make_mut(&mut self.workspace).settings = settings;
                self.outdate(None);
                if self.refreshes_hints {
                    self.refreshes += 1;
                    let method = "workspace/inlayHint/refresh".to_owned();
                    self.client.send(Request {
                        id: self.refreshes.into(),
                        method,
                        params: Value::Null,
                    });
                }
            }
            "$/cancelRequest" => self.analyst.cancel(&Deserialize::deserialize(&params["id"])?),
            _ => {}
        }
        Ok(())
    }

    /// The identity under which a document is open.
    fn opened(&self, uri: &Uri) -> Result<PathBuf, Refusal> {
        let found = self.workspace.open.iter().find(|(_, document)| document.uri == *uri);
        let file = found.map_or_else(|| identity(&uri.path()), |(file, _)| file.clone());
        let closed = || Refusal(ErrorCode::InvalidParams, format!("`{}` is not open", uri.0));
        Some(file).filter(|file| self.workspace.open.contains_key(file)).ok_or_else(closed)
    }

    fn change(&mut self, About { text_document, content_changes }: About) -> Result<(), Refusal> {
        let file = self.opened(&text_document.uri)?;
        self.outdate(Some(&file));
        let Workspace { open, encoding, .. } = Arc::make_mut(&mut self.workspace);
        let document = open.get_mut(&file).expect("it is open");
        document.version = text_document.version;
        for Change { range, text } in content_changes {
            let Some(Range { start, end }) = range else {
                document.text = Arc::new(normalised(text));
                continue;
            };
            let lines = Lines::of(&document.text, *encoding);
            let [start, end] = [start, end].map(|position| lines.offset(&document.text, position));
            Arc::make_mut(&mut document.text)
                .replace_range(start..end.max(start), &normalised(text));
        }
        Ok(())
    }

    /// Drops the snapshots that a change to `file` bears on, or all of them.
    fn outdate(&mut self, file: Option<&Path>) {
        self.outdate_if(|it| {
            lacks_a_file(it)
                || it.files.values().any(|own| file.is_none_or(|file| own.identity == file))
        });
    }

    fn outdate_if(&mut self, is_affected: impl Fn(&Snapshot) -> bool) {
        self.current.retain(|_, snapshot| {
            let Ok(snapshot) = snapshot else { return false };
            if is_affected(snapshot) {
                snapshot.mark_stale();
            }
            !snapshot.is_stale()
        });
    }

    fn catch_up(&mut self) {
        for file in self.workspace.open.keys().cloned().collect::<Vec<_>>() {
            _ = self.snapshot(&file);
        }
    }

    /// The snapshot of an open document. A new one has its diagnostics published.
    fn snapshot(&mut self, file: &Path) -> Result<Arc<Snapshot>, Diagnostic> {
        if !self.current.contains_key(file) {
            let made =
                guarded(|| Ok(Snapshot::of(&self.workspace, file).map(|it| self.diagnose(it))));
            let made = made.unwrap_or_else(|Refusal(_, fault)| Err(Diagnostic::error(None, fault)));
            if let Err(error) = &made {
                let document = &self.workspace.open[file];
                self.board.post_alone(&document.uri, document.version, Some(error));
            }
            self.current.insert(file.to_owned(), made);
        }
        self.current[file].clone()
    }

    fn diagnose(&self, snapshot: Snapshot) -> Arc<Snapshot> {
        let (snapshot, cost) = (Arc::new(snapshot), self.analyst.last_cost());
        let errors = &snapshot.examined.errors;
        if !errors.is_empty()
            || cost > NOTICEABLE && self.board.shows_errors(&snapshot.files[&snapshot.entry].uri)
        {
            self.board.post(&snapshot, errors);
        }
        if errors.is_empty() {
            let pause = (cost / 10).clamp(ANALYSIS_PAUSE[0], ANALYSIS_PAUSE[1]);
            self.analyst.diagnose(&snapshot, Instant::now() + pause);
        }
        snapshot
    }
}

/// Whether an import has failed, which a change to any other file may mend.
fn lacks_a_file(snapshot: &Snapshot) -> bool {
    let examined = &snapshot.examined;
    examined.files().flat_map(|(_, statements)| statements).any(|&id| {
        matches!(examined.ast.statements[id].kind, Statement::Import(..))
            && examined.imported_file(id).is_none()
            && examined.imported_module(id).is_none()
    })
}
