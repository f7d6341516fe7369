//! One run of a command: its limits on time and memory, and the account of where the time went.

use std::fmt::Write;
use std::mem::ManuallyDrop;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use l2asp::{Monitor, Program, Search};

use crate::arguments::{Effort, Input, Limits};
use crate::cause::Cause;
use crate::progress::Progress;
use crate::stopping::{self, Patience};
use crate::terminal::{self, Exit};
use crate::{files, system};

/// How long after the time limit a search has to hand back what it found, and the command to write that down.
const GRACE: Duration = Duration::from_secs(1);
/// The same among several questions, where ending the process would leave the later ones unanswered.
const LONG_GRACE: Duration = Duration::from_secs(5);

pub struct Session(Arc<Shared>);

struct Shared {
    limits: Limits,
    state: Mutex<State>,
}

struct State {
    /// The time limit counts from here.
    start: Instant,
    /// How long after the time limit the process is ended by force. Nothing while no work is under way.
    grace: Option<Duration>,
    /// How much of that is used up. The wait for a slow reader does not count, since half a write cannot be closed.
    overtime: Duration,
    /// The steps that no monitor follows. The last may be under way.
    steps: Vec<(&'static str, Instant, Option<Duration>)>,
    is_monitored: bool,
}

impl Session {
    /// `unfinished` is the output if the process is stopped before the command has printed anything.
    pub fn start(limits: &Limits, unfinished: &str) -> Self {
        let state = State {
            start: Instant::now(),
            grace: Some(Duration::ZERO),
            overtime: Duration::ZERO,
            steps: Vec::new(),
            is_monitored: false,
        };
        let shared = Arc::new(Shared { limits: *limits, state: Mutex::new(state) });
        // Writing nothing cannot fail.
        let _ = terminal::print_open("", unfinished.to_owned());
        if limits.time_limit.is_some() || limits.memory_limit.is_some() {
            shared.enforce_memory_limit();
            let guarded = Arc::clone(&shared);
            let _ = thread::Builder::new().spawn(move || guarded.guard());
        }
        Self(shared)
    }

    /// Between questions there is no work to wind down, and no output to close.
    pub fn await_question(&self) {
        let _ = self.finish("");
        stopping::grant(Patience::None);
    }

    /// Gives the next of several questions the whole time limit.
    pub fn restart(&self, unfinished: &str) {
        let _ = terminal::print_open("", unfinished.to_owned());
        let mut state = self.0.state();
        (state.start, state.grace, state.overtime) = (Instant::now(), Some(LONG_GRACE), Duration::ZERO);
    }

    /// The output is ready, so handing it over is not cut short by the time limit.
    pub fn stop_clock(&self) {
        self.0.state().grace = None;
    }

    /// Prints the last of the output.
    pub fn finish(&self, text: &str) -> anyhow::Result<()> {
        self.stop_clock();
        terminal::print(text)
    }

    /// Ends a command that has no result. After a limit or a signal it prints `stopped`, and after a fault nothing.
    pub fn fail(&self, error: &l2asp::Error, stopped: &str) -> anyhow::Result<Exit> {
        self.finish(if Exit::of(error) == Exit::Fault { "" } else { stopped })?;
        Ok(terminal::report_error(error))
    }

    pub fn timed<T>(&self, step: &'static str, work: impl FnOnce() -> T) -> T {
        self.0.state().steps.push((step, Instant::now(), None));
        let result = work();
        if let Some((_, start, time)) = self.0.state().steps.last_mut() {
            *time = Some(start.elapsed());
        }
        self.0.enforce_memory_limit();
        result
    }

    pub fn check(&self, input: &Input) -> Result<Program, l2asp::Error> {
        let sources = self.timed("reading", || files::read_all(input))?;
        self.timed("checking", || files::check(sources, input))
    }

    /// The checked program, after its warnings have been reported. The process ends right after the command, and
    /// freeing a large program would only delay that.
    pub fn load(&self, input: &Input) -> Result<ManuallyDrop<Program>, l2asp::Error> {
        self.check(input).inspect(|program| terminal::report(program.warnings())).map(ManuallyDrop::new)
    }

    /// Its statistics join those of the session.
    pub fn monitor(&self) -> &'static Monitor {
        self.0.state().is_monitored = true;
        stopping::monitor()
    }

    pub fn search(&self, effort: &Effort) -> Search {
        let (monitor, mut state) = (self.monitor(), self.0.state());
        state.grace = state.grace.max(Some(GRACE));
        stopping::grant(Patience::Short);
        let search = effort.stages.search().grounder(effort.grounder).threads(effort.threads as usize).monitor(monitor);
        match self.0.limits.time_limit {
            Some(limit) => search.time_limit(limit.saturating_sub(state.start.elapsed())),
            None => search,
        }
    }

    /// Waits for one result.
    pub fn run<T>(&self, effort: &Effort, work: impl FnOnce(&Search) -> T) -> T {
        let _progress = Progress::start(stopping::monitor());
        work(&self.search(effort))
    }

    /// For a command that prints a stream as it comes.
    pub fn stream(&self) -> Progress {
        stopping::grant(Patience::Long);
        Progress::start(stopping::monitor())
    }

    /// Why not to print what a stream still holds, if there is a reason.
    pub fn cause_to_stop(&self) -> Option<Cause> {
        let is_overdue = |limit: Duration| self.0.state().start.elapsed() > limit.saturating_add(GRACE);
        Cause::first().or_else(|| self.0.limits.time_limit.is_some_and(is_overdue).then_some(Cause::TimeLimit))
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.stop_clock();
        self.0.print_statistics();
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Counts the time that has just passed, as far as it lies beyond the limit.
    fn uses_up_grace(&self, passed: Duration) -> bool {
        let mut state = self.state();
        let beyond = state.start.elapsed().saturating_sub(self.limits.time_limit.unwrap_or(Duration::MAX));
        state.overtime += passed.min(beyond);
        state.grace.is_some_and(|grace| state.overtime > grace)
    }

    fn enforce_memory_limit(&self) {
        if self.limits.memory_limit.is_some_and(|limit| system::resident_bytes() > Some(limit)) {
            stopping::stop(Cause::MemoryLimit, || self.print_statistics());
        }
    }

    /// Holds the limits where the work does not look at them.
    fn guard(&self) -> ! {
        loop {
            let tick = Instant::now();
            thread::sleep(stopping::TICK);
            self.enforce_memory_limit();
            if !terminal::is_printing() && self.uses_up_grace(tick.elapsed()) {
                stopping::grant(Patience::None);
                stopping::stop(Cause::TimeLimit, || self.print_statistics());
            }
        }
    }

    fn print_statistics(&self) {
        if !self.limits.stats {
            return;
        }
        let (state, mut text) = (self.state(), String::new());
        // Writing to a string cannot fail.
        for (step, start, time) in &state.steps {
            let _ = writeln!(text, "{step:<12}{:>9.3} s", time.unwrap_or_else(|| start.elapsed()).as_secs_f64());
        }
        if state.is_monitored {
            let _ = write!(text, "{}", stopping::monitor().statistics());
        }
        terminal::remark(text.trim_end());
    }
}
