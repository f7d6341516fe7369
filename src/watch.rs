//! Following and stopping work that runs on another thread.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind};
use crate::record::Record;
use crate::source::Source;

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
    account: Mutex<Account>,
}

/// What the work under one monitor has done so far.
#[derive(Debug, Default)]
pub(crate) struct Account {
    /// By phase, without the time since `clock` was started.
    pub times: [Duration; 4],
    pub clock: Option<Instant>,
    pub record: Record,
    pub sources: Vec<Source>,
    pub best: Option<Vec<i32>>,
    pub bound: Option<i32>,
}

impl Monitor {
    /// Makes all work under this monitor, now and later, fail with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// The objectives' values in the best model so far.
    pub fn best(&self) -> Option<Vec<i32>> {
        self.account().best.clone()
    }

    /// A value of the first objective that no model can beat, where one has been proven.
    pub fn bound(&self) -> Option<i32> {
        self.account().bound
    }

    pub(crate) fn account(&self) -> MutexGuard<'_, Account> {
        self.0.account.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Books the time of the phase so far. The clock goes on if there is a `next` one.
    fn switch(&self, next: Option<Phase>) {
        let mut account = self.account();
        if let Some(start) = std::mem::replace(&mut account.clock, next.map(|_| Instant::now())) {
            account.times[self.phase() as usize] += start.elapsed();
        }
        if let Some(phase) = next {
            self.0.phase.store(phase as u8, Relaxed);
        }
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
    pub monitor: Monitor,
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
        self.monitor.switch(Some(phase));
        self.check()
    }

    /// The work is over, so no phase takes more time.
    pub fn leave(&self) {
        self.monitor.switch(None);
    }

    pub fn report(&self, record: Record, sources: &[Source]) {
        let mut account = self.monitor.account();
        account.record.absorb(record);
        account.sources = sources.to_vec();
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

    #[inline]
    pub fn tick(&mut self) -> Result<(), Error> {
        self.ticks = (self.ticks + 1) % 1024;
        if self.ticks == 0 { self.watch.check() } else { Ok(()) }
    }
}
