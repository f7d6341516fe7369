//! `l2asp solve`.

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;

use l2asp::report::{End, ModelFormat, ModelReport};
use l2asp::{Models, Search};

use super::BUFFER;
use crate::arguments::Solve;
use crate::cause::Cause;
use crate::session::Session;
use crate::stopping;
use crate::terminal::{self, Exit};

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
    let format = match arguments.format {
        ModelFormat::Json if arguments.count => ModelFormat::JsonCount,
        _ if arguments.count => ModelFormat::Count,
        format => format,
    };
    let session = Session::start(&arguments.effort.limits, &format.stopped());
    let program = session.load(&arguments.input)?;
    let limit = arguments.models.unwrap_or((program.has_objective() && !arguments.count).into());
    let search = session.search(&arguments.effort).models(limit).verify(arguments.verify);
    let search = arguments.show.iter().fold(search, Search::show);
    let mut report = ModelReport::new(format, &program, &search, terminal::destination())?;
    // Dropping it would wait for the search to end, and the process ends right after this.
    let mut stream = ManuallyDrop::new(program.solve(&search)?);
    let is_for_people = matches!(format, ModelFormat::Text | ModelFormat::Table);
    let fills_a_screen = is_for_people && arguments.models.is_none() && io::stdout().is_terminal();
    let (unprinted, stop) = print_models(&mut stream, &mut report, fills_a_screen, &session)?;
    let end = match stop {
        Stop::Screenful => End::Screenful,
        Stop::Ended if stream.is_complete() => End::Complete,
        Stop::Ended | Stop::Failed(_) | Stop::Cut(_) => End::Open,
    };
    let bound = stopping::monitor().bound();
    session.finish(&(unprinted + &report.ending(end, bound)))?;
    let exit = match stop {
        Stop::Failed(error) => terminal::report_error(&error),
        Stop::Cut(cause) => {
            cause.announce();
            cause.into()
        }
        Stop::Ended if report.count() == 0 => {
            terminal::suggest_explain(&arguments.input);
            Exit::No
        }
        Stop::Ended | Stop::Screenful => Exit::Yes,
    };
    if let Some(caveat) = report.caveat(bound) {
        terminal::remark(format_args!("note: {caveat}"));
    }
    Ok(exit)
}

/// Gives back the text that it has not yet printed.
fn print_models(
    stream: &mut Models,
    report: &mut ModelReport,
    fills_a_screen: bool,
    session: &Session,
) -> anyhow::Result<(String, Stop)> {
    let (progress, mut text, mut lines) = (session.stream(), String::new(), 0);
    while let Some(next) = stream.next() {
        let model = match next {
            Ok(_) if lines >= SCREENFUL => return Ok((text, Stop::Screenful)),
            Ok(model) => model,
            Err(error) => return Ok((text, Stop::Failed(error))),
        };
        let start = text.len();
        report.add(&mut text, &model);
        if fills_a_screen {
            lines += text[start..].lines().count();
        }
        let is_waiting = stream.size_hint().0 > 0;
        if text.len() >= BUFFER || !is_waiting {
            progress.count(report.count());
            progress.aside(|| terminal::print_open(&text, report.ending(End::Open, None)))?;
            text.clear();
            // One model settles the exit code, unless it is only the best so far.
            if terminal::is_unread() && model.is_optimal() {
                break;
            }
            // Thousands of large models may be waiting.
            if let Some(cause) = session.cause_to_stop().filter(|_| is_waiting) {
                return Ok((text, Stop::Cut(cause)));
            }
        }
    }
    Ok((text, Stop::Ended))
}
