//! The `l2asp` command: a thin client of the library.

#[cfg(target_os = "linux")]
mod allocator;
mod arguments;
mod cause;
mod commands;
mod files;
mod lsp;
mod progress;
mod saving;
mod session;
mod stopping;
mod system;
mod terminal;

use cause::Cause;
use terminal::Exit;

fn main() {
    stopping::hear_signals();
    #[cfg(unix)]
    system::survive_file_size_limit();
    #[cfg(target_os = "linux")]
    {
        allocator::stop_when_exhausted();
        allocator::return_memory_at_once();
    }
    let exit = commands::run(arguments::parse()).unwrap_or_else(|error| terminal::report_failure(&error));
    // After a hang-up, the failure to write is not what ended the run.
    if Cause::first() == Some(Cause::Signal) { Exit::Interrupted } else { exit }.now()
}
