//! Standard output, standard error and exit codes.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use anstream::ColorChoice;
use anyhow::Context;
use l2asp::report::{Destination, visible};
use l2asp::{Diagnostic, ErrorKind, Severity};

use crate::cause::Cause;
use crate::system::{self, Stream};

/// What would make standard output well-formed if the process ended now. It is locked during each write.
static ENDING: Mutex<String> = Mutex::new(String::new());
static IS_ENDING: AtomicBool = AtomicBool::new(false);
static IS_UNREAD: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Yes = 0,
    No = 1,
    Fault = 2,
    Limit = 3,
    Interrupted = 130,
}

impl Exit {
    pub fn of(error: &l2asp::Error) -> Self {
        match error.kind() {
            ErrorKind::TimeLimit | ErrorKind::OutOfResources => Self::Limit,
            ErrorKind::Cancelled => Cause::first().map_or(Self::Interrupted, Self::from),
            _ => Self::Fault,
        }
    }

    pub fn now(self) -> ! {
        system::exit(self as i32)
    }
}

impl From<Cause> for Exit {
    fn from(cause: Cause) -> Self {
        if cause == Cause::Signal { Self::Interrupted } else { Self::Limit }
    }
}

pub fn destination() -> Destination {
    if io::stdout().is_terminal() {
        Destination::Terminal { width: system::terminal_width() }
    } else {
        Destination::File
    }
}

/// Every result leaves by this function. A file gets it exactly, and a terminal without anything that could steer it.
pub fn write(stream: &mut (impl Write + IsTerminal), bytes: &[u8]) -> io::Result<()> {
    if !stream.is_terminal() {
        return stream.write_all(bytes).and_then(|()| stream.flush());
    }
    let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
    let shown = text.split('\n').map(visible_with_tabs).collect::<Vec<_>>().join("\n");
    stream.write_all(shown.as_bytes()).and_then(|()| stream.flush())?;
    if shown != text {
        remark("note: control characters are shown as `\u{fffd}`; send the output to a file to keep them");
    }
    Ok(())
}

pub fn visible_with_tabs(line: &str) -> String {
    line.split('\t').map(visible).collect::<Vec<_>>().join("\t")
}

/// Prints what needs nothing after it. A closed pipe is no error: the command goes on to its own exit code.
pub fn print(text: impl AsRef<[u8]>) -> anyhow::Result<()> {
    print_open(text, String::new())
}

/// Prints a part of the output. `ending` is printed after it if the process is stopped before the next part.
pub fn print_open(text: impl AsRef<[u8]>, ending: String) -> anyhow::Result<()> {
    // The thread that ends the process must get its turn.
    while IS_ENDING.load(Relaxed) {
        std::thread::park();
    }
    let mut out = io::stdout().lock();
    let mut pending = ENDING.lock().unwrap_or_else(PoisonError::into_inner);
    *pending = ending;
    match write(&mut out, text.as_ref()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            IS_UNREAD.store(true, Relaxed);
            Ok(())
        }
        result => result.context("cannot write to standard output"),
    }
}

/// Whether the reader of standard output has gone.
pub fn is_unread() -> bool {
    IS_UNREAD.load(Relaxed)
}

pub fn is_printing() -> bool {
    ENDING.try_lock().is_err()
}

/// Closes the output for good, without allocating. False if a write is under way.
pub fn print_ending() -> bool {
    IS_ENDING.store(true, Relaxed);
    let Ok(ending) = ENDING.try_lock() else { return false };
    system::write_at_once(Stream::Output, ending.as_bytes());
    // The lock is kept, so that nothing follows the ending.
    std::mem::forget(ending);
    true
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn remark(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub fn dump(stage: l2asp::Stage, text: &str) {
    let heading = format!("% ---- {stage:?} ----\n").to_lowercase();
    let _ = write(&mut io::stderr(), (heading + text).as_bytes());
}

pub fn suggest_explain(input: &crate::arguments::Input) {
    remark(format_args!("note: `l2asp explain {}` says why there is no model", visible(&input.as_typed())));
}

pub fn report(diagnostics: &[Diagnostic]) {
    let colour = anstream::AutoStream::choice(&io::stderr()) != ColorChoice::Never;
    for diagnostic in diagnostics {
        let gap = if diagnostic.line().is_some() { "\n" } else { "" };
        remark(format_args!("{}{gap}", diagnostic.render(colour)));
    }
}

/// Says why a command failed, and gives the exit code for it.
pub fn report_failure(error: &anyhow::Error) -> Exit {
    match error.downcast_ref::<l2asp::Error>() {
        Some(error) => report_error(error),
        None => {
            remark(format_args!("error: {}", visible(&format!("{error:#}"))));
            Exit::Fault
        }
    }
}

pub fn report_error(error: &l2asp::Error) -> Exit {
    report(error.diagnostics());
    if let Some(cause) = Cause::first().filter(|_| error.kind() == ErrorKind::Cancelled) {
        cause.announce();
    } else if error.diagnostics().is_empty() {
        remark(format_args!("{}: {error}", if Exit::of(error) == Exit::Fault { "error" } else { "stopped" }));
    } else if error.diagnostics().iter().all(|diagnostic| diagnostic.severity() == Severity::Warning) {
        remark("error: the program draws warnings, and `--deny-warnings` is set");
    }
    Exit::of(error)
}
