//! Following and stopping work that runs on another thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind};

/// What a solve, query or explanation is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Translating the program.
    Compiling,
    /// Working out the instances of its rules.
    Grounding,
    /// Searching for models.
    Solving,
    /// Tracing reasons.
    Explaining,
}

/// Lets another thread see how far the work is, and cancel it. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Progress>);

#[derive(Debug, Default)]
struct Progress {
    cancelled: AtomicBool,
    phase: AtomicU8,
}

impl Monitor {
    /// Makes all work under this monitor, now and later, fail with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// What the work is busy with.
    pub fn phase(&self) -> Phase {
        let phases = [Phase::Grounding, Phase::Solving, Phase::Explaining];
        phases.into_iter().find(|&phase| phase as u8 == self.0.phase.load(Relaxed)).unwrap_or(Phase::Compiling)
    }
}

/// The reasons to stop one piece of work.
#[derive(Debug, Default)]
pub(crate) struct Watch {
    monitor: Monitor,
    deadline: Option<Instant>,
    abandoned: AtomicBool,
    /// Whether the engine is in a call that may not look at this watch for a long time.
    pub deaf: AtomicBool,
}

impl Watch {
    pub fn new(monitor: Monitor, time_limit: Option<Duration>) -> Self {
        Self { monitor, deadline: time_limit.and_then(|limit| Instant::now().checked_add(limit)), ..Self::default() }
    }

    pub fn enter(&self, phase: Phase) -> Result<(), Error> {
        self.monitor.0.phase.store(phase as u8, Relaxed);
        self.check()
    }

    /// Nobody waits for the result any more.
    pub fn abandon(&self) {
        self.abandoned.store(true, Relaxed);
    }

    pub fn check(&self) -> Result<(), Error> {
        if self.monitor.0.cancelled.load(Relaxed) || self.abandoned.load(Relaxed) {
            Err(Error::stopped(ErrorKind::Cancelled, "the work was cancelled"))
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Error::stopped(ErrorKind::TimeLimit, "the time limit ran out"))
        } else {
            Ok(())
        }
    }
}

/// Looks at a watch now and then from inside a tight loop.
pub(crate) struct Ticker<'a> {
    watch: &'a Watch,
    ticks: u16,
}

impl<'a> Ticker<'a> {
    pub fn new(watch: &'a Watch) -> Self {
        Self { watch, ticks: 0 }
    }

    pub fn tick(&mut self) -> Result<(), Error> {
        self.ticks = (self.ticks + 1) % 1024;
        if self.ticks == 0 { self.watch.check() } else { Ok(()) }
    }
}
