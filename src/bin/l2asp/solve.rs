//! `l2asp solve`.

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;

use l2asp::{Models, Search};

use crate::arguments::{ModelFormat, Solve};
use crate::cause::Cause;
use crate::models::{End, Printer};
use crate::session::Session;
use crate::stopping;
use crate::terminal::{self, Exit};

/// Output is written once there is this much of it, or no model is waiting.
const BUFFER: usize = 1 << 16;
/// A terminal gets no further model after this many lines, unless `-n` asks for it.
const SCREENFUL: usize = 100;

/// Why no further model is printed.
enum Stop {
    Ended,
    Screenful,
    Failed(l2asp::Error),
    Cut(Cause),
}

pub fn run(arguments: &Solve) -> anyhow::Result<Exit> {
    let session = Session::start(&arguments.effort.limits, &Printer::unstarted(arguments));
    let program = session.load(&arguments.input)?;
    let limit = arguments.models.unwrap_or((program.has_objective() && !arguments.count).into());
    let search = session.search(&arguments.effort).models(limit).verify(arguments.verify);
    let mut printer = Printer::new(arguments, &program)?;
    // Dropping it would wait for the search to end, and the process ends right after this.
    let mut stream = ManuallyDrop::new(program.solve(&arguments.show.iter().fold(search, Search::show))?);
    let stop = print_models(&mut stream, &mut printer, arguments, &session)?;
    let end = match stop {
        Stop::Screenful => End::Screenful,
        Stop::Ended if stream.is_complete() => End::Complete,
        Stop::Ended | Stop::Failed(_) | Stop::Cut(_) => End::Open,
    };
    let bound = stopping::monitor().bound();
    printer.text += &printer.ending(end, bound);
    terminal::print(&printer.text)?;
    let exit = match stop {
        Stop::Failed(error) => terminal::report_error(&error),
        Stop::Cut(cause) => {
            cause.announce();
            cause.into()
        }
        Stop::Ended if printer.count == 0 => {
            terminal::suggest_explain(&arguments.input);
            Exit::No
        }
        Stop::Ended | Stop::Screenful => Exit::Yes,
    };
    printer.caveat(bound).into_iter().for_each(terminal::remark);
    Ok(exit)
}

fn print_models(stream: &mut Models, printer: &mut Printer, arguments: &Solve, session: &Session) -> io::Result<Stop> {
    let is_for_people = matches!(arguments.format, ModelFormat::Text | ModelFormat::Table) && !arguments.count;
    let fills_a_screen = is_for_people && arguments.models.is_none() && io::stdout().is_terminal();
    let (progress, mut lines) = (session.stream(), 0);
    while let Some(next) = stream.next() {
        let model = match next {
            Ok(_) if lines >= SCREENFUL => return Ok(Stop::Screenful),
            Ok(model) => model,
            Err(error) => return Ok(Stop::Failed(error)),
        };
        let start = printer.text.len();
        printer.model(&model);
        if fills_a_screen {
            lines += printer.text[start..].lines().count();
        }
        let is_waiting = stream.size_hint().0 > 0;
        if printer.text.len() >= BUFFER || !is_waiting {
            progress.count(printer.count);
            progress.aside(|| terminal::print_open(&printer.text, printer.ending(End::Open, None)))?;
            printer.text.clear();
            // One model settles the exit code, unless it is only the best so far.
            if terminal::is_unread() && model.is_optimal() {
                return Ok(Stop::Ended);
            }
            // Thousands of large models may be waiting.
            if let Some(cause) = session.cause_to_stop().filter(|_| is_waiting) {
                return Ok(Stop::Cut(cause));
            }
        }
    }
    Ok(Stop::Ended)
}
