//! How to search.

use std::sync::Arc;
use std::time::Duration;

use crate::translate::Thresholds;
use crate::watch::{Monitor, Watch};

/// The most threads that clingo takes.
const MOST_THREADS: usize = 64;

/// How to search. The default finds all models, or all the best ones, with one thread, without a time limit, and shows every predicate.
#[derive(Clone, Debug, Default)]
pub struct Search {
    pub(crate) models: u64,
    pub(crate) shown: Vec<String>,
    threads: usize,
    time_limit: Option<Duration>,
    monitor: Monitor,
    verifies: bool,
    pub(crate) thresholds: Thresholds,
}

impl Search {
    /// At most this many models; 0 is all. Queries and explanations always consider all.
    #[must_use]
    pub fn models(mut self, limit: u64) -> Self {
        self.models = limit;
        self
    }

    /// Adds a predicate, as `p` or `p/2`, to the only ones that models show. Models that then look alike come once.
    #[must_use]
    pub fn show(mut self, predicate: impl Into<String>) -> Self {
        self.shown.push(predicate.into());
        self
    }

    /// Searches with this many threads, from 1 to 64. With more than one, the order of the models varies.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Gives up after this long, counted from the call. It covers grounding too.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Checks each model against the L program, by a plain evaluator that shares nothing with the search. One that
    /// fails ends the stream with [`ErrorKind::Internal`](crate::ErrorKind::Internal).
    #[must_use]
    pub fn verify(mut self, verify: bool) -> Self {
        self.verifies = verify;
        self
    }

    /// Reports progress to this monitor, and stops when it is cancelled.
    #[must_use]
    pub fn monitor(mut self, monitor: &Monitor) -> Self {
        self.monitor = monitor.clone();
        self
    }

    pub(crate) fn job(&self) -> Job {
        let watch = Arc::new(Watch::new(self.monitor.clone(), self.time_limit));
        Job {
            watch,
            threads: self.threads.clamp(1, MOST_THREADS),
            thresholds: self.thresholds,
            verifies: self.verifies,
        }
    }
}

/// One call's share of a [`Search`].
pub(crate) struct Job {
    pub watch: Arc<Watch>,
    pub thresholds: Thresholds,
    pub threads: usize,
    pub verifies: bool,
}
