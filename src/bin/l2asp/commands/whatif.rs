//! `l2asp whatif`.

use std::mem::ManuallyDrop;

use l2asp::ChangeSets;
use l2asp::report::ChangeReport;

use super::BUFFER;
use crate::arguments::WhatIf;
use crate::files;
use crate::session::Session;
use crate::terminal::{self, Exit};

pub fn run(arguments: &WhatIf) -> anyhow::Result<Exit> {
    let request = request(arguments);
    let mut report = ChangeReport::new(arguments.format, &request, terminal::destination());
    let session = Session::start(&arguments.effort.limits, &report.ending(None));
    if arguments.question.is_none() {
        files::refuse_unmarked_question(&arguments.input)?;
    }
    // The goal may be what uses a declaration, and a change what makes a predicate true.
    let mut input = arguments.input.clone();
    input.allow.extend(["unused-type", "unused-constant", "undefined-predicate"].map(str::to_owned));
    let program = session.load(&input)?;
    let started =
        session.run(&arguments.effort, |search| program.whatif(&request, &search.clone().models(arguments.limit)));
    let mut stream = match started {
        Ok(stream) => ManuallyDrop::new(stream),
        Err(error) => return session.fail(&error, &report.ending(None)),
    };
    if !warn(&stream, arguments) {
        return Ok(Exit::Fault);
    }

    let progress = session.stream();
    let (mut text, mut count, mut failure, mut cause) = (String::new(), 0, None, None);
    while let Some(next) = stream.next() {
        let Ok(set) = next.map_err(|error| failure = Some(error)) else { break };
        report.add(&mut text, &set, &stream);
        count += 1;
        if text.len() >= BUFFER || stream.size_hint().0 == 0 {
            progress.count_of(count, "answer");
            progress.aside(|| terminal::print_open(&text, report.ending(Some(&stream))))?;
            text.clear();
            cause = session.cause_to_stop();
            if cause.is_some() || terminal::is_unread() {
                break;
            }
        }
    }
    drop(progress);
    text += &report.ending(Some(&stream));
    if let Some(error) = failure.as_ref().filter(|_| count == 0) {
        return session.fail(error, &text);
    }
    session.finish(&text)?;
    Ok(match (failure, cause) {
        (Some(error), _) => terminal::report_error(&error),
        (_, Some(cause)) => {
            cause.announce();
            cause.into()
        }
        _ if stream.total() == 0 => Exit::No,
        _ => Exit::Yes,
    })
}

fn request(arguments: &WhatIf) -> l2asp::WhatIf {
    use l2asp::WhatIf as Request;
    let request = Request::default().count_only(arguments.count);
    let request = arguments.question.iter().fold(request, Request::goal);
    let request = arguments.add.iter().fold(request, Request::may_add);
    let request = arguments.remove.iter().fold(request, Request::may_remove);
    arguments.max_size.into_iter().fold(request, Request::max_size)
}

/// Says what the answers leave out of account. False if the command is to fail for a warning.
fn warn(stream: &ChangeSets, arguments: &WhatIf) -> bool {
    let mut warnings = stream.warnings().to_vec();
    warnings.retain(|warning| !arguments.input.allow.iter().any(|code| code == warning.code()));
    terminal::report(&warnings);
    if arguments.input.deny_warnings && !warnings.is_empty() {
        terminal::remark("error: the question or the program draws warnings, and `--deny-warnings` is set");
        return false;
    }
    if !stream.unlisted().is_empty() {
        let names = stream.unlisted().join("`, `");
        terminal::remark(format_args!("note: additions to `{names}` are left out, since they cannot be listed"));
    }
    if stream.possible_changes() == 0 {
        terminal::remark(
            "note: there is no atom to add and no fact to withdraw; `--add` and `--remove` say what may change",
        );
    }
    true
}
