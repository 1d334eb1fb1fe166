//! The thread that runs the analyses: for warnings, and for the requests that need types or casts.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use castoff_source::Diagnostic;
use lsp_server::{ErrorCode, RequestId};
use rustc_hash::FxHashSet;

use crate::diagnostics::Board;
use crate::snapshot::Snapshot;
use crate::transport::{Answer, Client, Refusal, guarded, lock};

type Job = Box<dyn FnOnce(&Shared) + Send>;

/// The handle by which the server gives it work, which is done in order.
pub struct Analyst {
    jobs: Sender<Job>,
    shared: Arc<Shared>,
}

struct Shared {
    client: Client,
    board: Board,
    /// The requests that are waiting, and have not been cancelled.
    wanted: Mutex<FxHashSet<RequestId>>,
    /// How many microseconds the last analysis took.
    last_cost: AtomicU64,
}

impl Analyst {
    /// The handle, and what its thread has to run.
    pub fn new(client: Client, board: Board) -> (Self, impl FnOnce() + Send) {
        let (jobs, queue) = mpsc::channel::<Job>();
        let shared =
            Arc::new(Shared { client, board, wanted: Mutex::default(), last_cost: 0.into() });
        let analyst = Self { jobs, shared: Arc::clone(&shared) };
        (analyst, move || queue.into_iter().for_each(|job| job(&shared)))
    }

    pub fn last_cost(&self) -> Duration {
        Duration::from_micros(self.shared.last_cost.load(Ordering::Relaxed))
    }

    /// Publishes the warnings of a snapshot that has no error, if it is still current at `start`.
    pub fn diagnose(&self, snapshot: &Arc<Snapshot>, start: Instant) {
        let snapshot = Arc::downgrade(snapshot);
        _ = self.jobs.send(Box::new(move |shared| {
            thread::sleep(start.saturating_duration_since(Instant::now()));
            let Some(snapshot) = snapshot.upgrade().filter(|it| !it.is_stale()) else { return };
            let started = Instant::now();
            let found = guarded(|| Ok(warnings(&snapshot).unwrap_or_default()));
            shared.last_cost.store(started.elapsed().as_micros() as u64, Ordering::Relaxed);
            let found =
                found.unwrap_or_else(|Refusal(_, fault)| vec![Diagnostic::error(None, fault)]);
            _ = guarded(|| {
                shared.board.post(&snapshot, &found);
                Ok(())
            });
        }));
    }

    pub fn answer(&self, id: RequestId, work: impl FnOnce() -> Answer + Send + 'static) {
        lock(&self.shared.wanted).insert(id.clone());
        _ = self.jobs.send(Box::new(move |shared| {
            let is_wanted = lock(&shared.wanted).remove(&id);
            let cancelled = Err(Refusal(ErrorCode::RequestCanceled, "it was cancelled".to_owned()));
            shared.client.answer(id, if is_wanted { guarded(work) } else { cancelled });
        }));
    }

    pub fn cancel(&self, id: &RequestId) {
        lock(&self.shared.wanted).remove(id);
    }
}

/// What `castoff check` says of a program that has no error.
fn warnings(snapshot: &Snapshot) -> Option<Vec<Diagnostic>> {
    let (program, report) = (snapshot.program()?, &snapshot.facts()?.report);
    let mut warnings = report.warnings.clone();
    castoff_check::advise_on_calls(program, &snapshot.sources, warnings.iter_mut());
    warnings.extend(castoff_check::clashes_with_imports(&snapshot.sources, &report.warnings));
    warnings.extend(castoff_check::mistakes(program).into_iter().chain(report.notice.clone()));
    warnings.sort_by_key(|warning| warning.span);
    Some(warnings)
}
