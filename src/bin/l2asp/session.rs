//! What surrounds a long run: Ctrl-C, the time limit, and the progress line.

use std::io::{self, IsTerminal};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use l2asp::{Monitor, Phase, Search};

use crate::arguments::Effort;
use crate::files;
use crate::terminal::Exit;

/// How long a command has, after Ctrl-C, to close its output properly.
const WIND_DOWN: Duration = Duration::from_millis(300);
/// A run shows its progress once it has taken this long.
const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

/// A monitor that Ctrl-C cancels. The process then ends with 130, whatever it is doing.
pub fn interruptible() -> Monitor {
    let monitor = Monitor::default();
    let cancelled = monitor.clone();
    // Without a handler Ctrl-C still ends the process, so a failure here is no reason to stop.
    let _ = ctrlc::set_handler(move || {
        cancelled.cancel();
        thread::sleep(WIND_DOWN);
        let _no_temporary_file = files::WRITING.lock();
        Exit::Interrupted.now()
    });
    monitor
}

/// The time limit counts from `start`.
pub fn search(effort: &Effort, monitor: &Monitor, start: Instant) -> Search {
    let search = Search::default().threads(effort.threads as usize).monitor(monitor);
    match effort.time_limit {
        Some(limit) => search.time_limit(limit.saturating_sub(start.elapsed())),
        None => search,
    }
}

/// A line on a terminal with the phase, the time and the models so far. It goes when this is dropped.
pub struct Progress(Arc<Shown>);

#[derive(Default)]
struct Shown {
    models: AtomicU64,
    line: Mutex<Line>,
}

#[derive(Default)]
enum Line {
    #[default]
    NotYet,
    Drawn(ProgressBar),
    Over,
}

impl Progress {
    pub fn start(monitor: &Monitor) -> Self {
        let progress = Self(Arc::default());
        if io::stderr().is_terminal() {
            let (shown, monitor, start) = (Arc::clone(&progress.0), monitor.clone(), Instant::now());
            let _ = thread::Builder::new().spawn(move || {
                thread::sleep(PATIENCE);
                while shown.draw(monitor.phase(), start.elapsed()) {
                    thread::sleep(REDRAW);
                }
            });
        }
        progress
    }

    pub fn count(&self, models: u64) {
        self.0.models.store(models, Relaxed);
    }

    /// Takes the line away while something is printed.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &*self.0.line.lock().unwrap_or_else(PoisonError::into_inner) {
            Line::Drawn(bar) if io::stdout().is_terminal() => bar.suspend(print),
            _ => print(),
        }
    }
}

impl Shown {
    /// False once the run is over.
    fn draw(&self, phase: Phase, elapsed: Duration) -> bool {
        let mut line = self.line.lock().unwrap_or_else(PoisonError::into_inner);
        if matches!(*line, Line::NotYet) {
            *line = Line::Drawn(ProgressBar::new_spinner().with_style(ProgressStyle::default_spinner()));
        }
        let Line::Drawn(bar) = &*line else { return false };
        let phase = match phase {
            Phase::Grounding => "grounding",
            Phase::Solving => "solving",
            Phase::Explaining => "explaining",
            _ => "compiling",
        };
        let models = match self.models.load(Relaxed) {
            0 => String::new(),
            count => format!(", {} so far", crate::solve::models(count)),
        };
        bar.set_message(format!("{phase}, {} s{models}", elapsed.as_secs()));
        bar.tick();
        true
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Line::Drawn(bar) =
            std::mem::replace(&mut *self.0.line.lock().unwrap_or_else(PoisonError::into_inner), Line::Over)
        {
            bar.finish_and_clear();
        }
    }
}
