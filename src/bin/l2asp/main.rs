//! The `l2asp` command: a thin client of the library.

#[cfg(target_os = "linux")]
mod allocator;
mod answers;
mod arguments;
mod cause;
mod cell;
mod check;
mod columns;
mod compile;
mod csv;
mod explain;
mod files;
mod fmt;
mod grid;
mod junit;
mod lsp;
mod models;
mod progress;
mod prompt;
mod query;
mod saving;
mod session;
mod solve;
mod stopping;
mod system;
mod table;
mod terminal;
mod test;
mod whatif;
mod words;

use arguments::{Arguments, Command, Request};
use cause::Cause;
use clap::CommandFactory;
use terminal::Exit;

fn main() {
    stopping::hear_signals();
    #[cfg(target_os = "linux")]
    {
        allocator::stop_when_exhausted();
        allocator::return_memory_at_once();
    }
    let exit = run(arguments::parse()).unwrap_or_else(|error| terminal::report_failure(&error));
    // After a hang-up, the failure to write is not what ended the run.
    if Cause::first() == Some(Cause::Signal) { Exit::Interrupted } else { exit }.now()
}

fn run(request: Request) -> anyhow::Result<Exit> {
    match request {
        Request::Compile(arguments) => compile::run(&arguments),
        Request::Other(Command::Solve(arguments)) => solve::run(&arguments),
        Request::Other(Command::Query(arguments)) => query::run(&arguments),
        Request::Other(Command::Explain(arguments)) => explain::run(&arguments),
        Request::Other(Command::Whatif(arguments)) => whatif::run(&arguments),
        Request::Other(Command::Test(arguments)) => test::run(&arguments),
        Request::Other(Command::Check(arguments)) => check::run(&arguments),
        Request::Other(Command::Fmt(arguments)) => Ok(fmt::run(&arguments)),
        Request::Other(Command::Lsp(_)) => lsp::run(),
        Request::Other(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "l2asp", &mut script);
            terminal::print(script)?;
            Ok(Exit::Yes)
        }
    }
}
