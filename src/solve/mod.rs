//! Grounding and solving: the only place that knows clingo.

mod disjunctions;
mod engine;
mod ground;
mod load;
mod model;
mod storage;
mod stream;
mod symbols;
mod worker;

use std::sync::Arc;
use std::time::Duration;

pub(crate) use ground::{Assumption, Ground, Purpose};
pub(crate) use model::Atoms;
pub use model::{Atom, Model};
pub use stream::Models;
pub(crate) use worker::Worker;

use crate::translate::Thresholds;
use crate::watch::{Monitor, Watch};

/// The most threads that clingo takes.
const MOST_THREADS: usize = 64;

/// How to search. The default finds all models with one thread, without a time limit, and shows every predicate.
#[derive(Clone, Debug, Default)]
pub struct Search {
    pub(crate) models: u64,
    pub(crate) shown: Vec<String>,
    threads: usize,
    time_limit: Option<Duration>,
    monitor: Monitor,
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

    /// Reports progress to this monitor, and stops when it is cancelled.
    #[must_use]
    pub fn monitor(mut self, monitor: &Monitor) -> Self {
        self.monitor = monitor.clone();
        self
    }

    pub(crate) fn job(&self) -> Job {
        let watch = Arc::new(Watch::new(self.monitor.clone(), self.time_limit));
        Job { watch, threads: self.threads.clamp(1, MOST_THREADS), thresholds: self.thresholds }
    }
}

/// One call's share of a [`Search`].
pub(crate) struct Job {
    pub watch: Arc<Watch>,
    pub thresholds: Thresholds,
    threads: usize,
}
