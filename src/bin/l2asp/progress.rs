//! The line on a terminal that shows how far a long run is.

use std::io::{self, IsTerminal};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use l2asp::{Monitor, Phase};

/// A run shows its progress once it has taken this long.
const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

/// Shows the phase, the time, the models so far and the best value so far. It goes when this is dropped.
pub struct Progress(Arc<Shown>);

#[derive(Default)]
struct Shown {
    models: AtomicU64,
    /// What is counted, if not models.
    noun: OnceLock<&'static str>,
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
    pub fn start(monitor: &'static Monitor) -> Self {
        let progress = Self(Arc::default());
        if io::stderr().is_terminal() {
            let (shown, start) = (Arc::clone(&progress.0), Instant::now());
            let _ = thread::Builder::new().spawn(move || {
                thread::sleep(PATIENCE);
                while shown.draw(message(monitor, start.elapsed(), &shown)) {
                    thread::sleep(REDRAW);
                }
            });
        }
        progress
    }

    pub fn count(&self, models: u64) {
        self.0.models.store(models, Relaxed);
    }

    pub fn count_of(&self, count: u64, noun: &'static str) {
        self.0.noun.get_or_init(|| noun);
        self.count(count);
    }

    /// Takes the line away while something is printed.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &*self.0.line.lock().unwrap_or_else(PoisonError::into_inner) {
            Line::Drawn(bar) if io::stdout().is_terminal() => bar.suspend(print),
            _ => print(),
        }
    }
}

fn message(monitor: &Monitor, elapsed: Duration, shown: &Shown) -> String {
    let (models, noun) = (shown.models.load(Relaxed), shown.noun.get().unwrap_or(&"model"));
    let phase = match monitor.phase() {
        Phase::Grounding => "grounding",
        Phase::Solving => "solving",
        Phase::Explaining => "explaining",
        _ => "compiling",
    };
    let parts = [
        Some(format!("{phase}, {} s", elapsed.as_secs())),
        (models > 0).then(|| format!("{models} {noun}{} so far", if models == 1 { "" } else { "s" })),
        monitor
            .best()
            .map(|best| format!("best so far {}", best.iter().map(i32::to_string).collect::<Vec<_>>().join(", "))),
        monitor.bound().map(|bound| format!("none can beat {bound}")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

impl Shown {
    /// False once the run is over.
    fn draw(&self, message: String) -> bool {
        let mut line = self.line.lock().unwrap_or_else(PoisonError::into_inner);
        if matches!(*line, Line::NotYet) {
            *line = Line::Drawn(ProgressBar::new_spinner().with_style(ProgressStyle::default_spinner()));
        }
        let Line::Drawn(bar) = &*line else { return false };
        bar.set_message(message);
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
