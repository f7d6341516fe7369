//! Ends the process on a signal or a limit, whatever it is doing, and leaves well-formed output.
//!
//! The work is cancelled first, so that the command can print what it has. If it does not, it is ended by force.

use std::io::{self, IsTerminal};
use std::sync::LazyLock;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::Duration;

use l2asp::Monitor;

use crate::cause::Cause;
use crate::system::{self, Stream};
use crate::terminal::Exit;
use crate::{saving, terminal};

/// How often a waiting thread looks again.
pub const TICK: Duration = Duration::from_millis(10);
/// How many ticks a write to standard output gets to finish.
const WRITING_TICKS: u32 = 70;

static MONITOR: LazyLock<Monitor> = LazyLock::new(Monitor::default);
static PATIENCE: AtomicU32 = AtomicU32::new(Patience::None as u32);

/// How many ticks a command gets to end by itself.
#[derive(Clone, Copy)]
pub enum Patience {
    /// It is doing what cannot be cancelled.
    None = 0,
    /// It waits for one result.
    Short = 30,
    /// It hears at once, and may have a large model to print.
    Long = 500,
}

/// The monitor of all work in this process.
pub fn monitor() -> &'static Monitor {
    &MONITOR
}

pub fn grant(patience: Patience) {
    PATIENCE.store(patience as u32, Relaxed);
}

/// Makes SIGINT, SIGTERM and SIGHUP stop the process. Without handlers they end it too, so failures are ignored.
pub fn hear_signals() {
    // `stop` may find no memory to make it with.
    LazyLock::force(&MONITOR);
    let _ = ctrlc::set_handler(|| stop(Cause::Signal, || ()));
    #[cfg(unix)]
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(
        [libc::SIGTERM, libc::SIGHUP].into_iter().filter(|&signal| !system::is_ignored(signal)),
    ) {
        let _ = thread::Builder::new().spawn(move || signals.forever().next().map(|_| stop(Cause::Signal, || ())));
    }
}

/// Any thread may call this. It allocates nothing, unless `last` does.
pub fn stop(cause: Cause, last: impl FnOnce()) -> ! {
    let cause = cause.note();
    MONITOR.cancel();
    let mut ticks = 0;
    // A command that is writing may be waiting for a reader who has stalled.
    while ticks < PATIENCE.load(Relaxed) && !(ticks >= Patience::Short as u32 && terminal::is_printing()) {
        thread::sleep(TICK);
        ticks += 1;
    }
    let _no_half_saved_file = saving::pause();
    for _ in 0..WRITING_TICKS {
        if terminal::print_ending() {
            break;
        }
        thread::sleep(TICK);
    }
    system::restore_terminal_modes();
    if io::stderr().is_terminal() {
        system::write_at_once(Stream::Error, b"\r\x1b[K");
    }
    cause.announce();
    last();
    Exit::from(cause).now()
}
