//! One file for each command. Each hands its arguments to the library, and prints what comes back.

mod check;
mod compile;
mod explain;
mod fmt;
mod prompt;
mod query;
mod solve;
mod test;
mod whatif;

use clap::CommandFactory;

use crate::arguments::{Arguments, Command, Request};
use crate::lsp;
use crate::terminal::{self, Exit};

/// A stream's output is written once there is this much of it, or nothing more is waiting.
const BUFFER: usize = 1 << 16;

pub fn run(request: Request) -> anyhow::Result<Exit> {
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
