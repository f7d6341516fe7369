//! Standard output, standard error and exit codes.

use std::fmt::Display;
use std::io::{self, Write};

use anstream::ColorChoice;
use l2asp::{Diagnostic, ErrorKind, Severity};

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
            ErrorKind::Cancelled => Self::Interrupted,
            _ => Self::Fault,
        }
    }

    /// Ends the process without running destructors, which would crash a thread that is still grounding.
    pub fn now(self) -> ! {
        // SAFETY: `_exit` has no preconditions. It is the only clean way out while the engine runs.
        #[allow(unsafe_code)]
        unsafe {
            libc::_exit(self as i32)
        }
    }
}

pub fn print(text: impl AsRef<[u8]>) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_ref())?;
    out.flush()
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn remark(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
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
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return Exit::Yes;
    }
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
    if error.diagnostics().is_empty() {
        remark(format_args!("{}: {error}", if Exit::of(error) == Exit::Fault { "error" } else { "stopped" }));
    } else if error.diagnostics().iter().all(|diagnostic| diagnostic.severity() == Severity::Warning) {
        remark("error: the program draws warnings, and `--deny-warnings` is set");
    }
    Exit::of(error)
}

/// Text from outside, such as a file's name, without anything that could steer a terminal.
pub fn visible(text: &str) -> String {
    let is_unsafe = |character: char| {
        character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.chars().map(|character| if is_unsafe(character) { '\u{fffd}' } else { character }).collect()
}
