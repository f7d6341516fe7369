//! The `l2asp` command: a thin client of the library.

mod arguments;
mod check;
mod compile;
mod explain;
mod files;
mod fmt;
mod lsp;
mod prompt;
mod query;
mod session;
mod solve;
mod terminal;

use arguments::{Arguments, Command, Request};
use clap::CommandFactory;
use terminal::Exit;

/// It replaces `malloc` too: the engine spends much of its time there.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    run(arguments::parse()).unwrap_or_else(|error| terminal::report_failure(&error)).now()
}

fn run(request: Request) -> anyhow::Result<Exit> {
    let monitor = session::interruptible();
    match request {
        Request::Compile(arguments) => compile::run(&arguments),
        Request::Other(Command::Solve(arguments)) => solve::run(&arguments, &monitor),
        Request::Other(Command::Query(arguments)) => query::run(&arguments, &monitor),
        Request::Other(Command::Explain(arguments)) => explain::run(&arguments, &monitor),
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
