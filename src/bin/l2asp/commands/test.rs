//! `l2asp test`.

use std::mem::ManuallyDrop;
use std::time::Instant;

use l2asp::report::{TestReport, visible};

use crate::arguments::Test;
use crate::session::Session;
use crate::terminal::{self, Exit};

/// JUnit's ending is its whole document. Keeping that ready for a forced end takes at most one part in so many of the time.
const ENDING_SHARE: u32 = 10;

pub fn run(arguments: &Test) -> anyhow::Result<Exit> {
    let session = Session::start(&arguments.effort.limits, &arguments.format.stopped());
    let program = session.load(&arguments.input)?;
    let mut run = ManuallyDrop::new(program.test(&session.search(&arguments.effort))?);
    let (progress, mut report) = (session.stream(), TestReport::new(arguments.format, arguments.depth));
    let (mut count, mut has_failed, mut stopped, mut next_ending) = (0, false, None, Instant::now());
    while let Some(next) = run.next() {
        let Ok(result) = next.map_err(|error| stopped = Some(error)) else { break };
        count += 1;
        has_failed |= !result.passed();
        progress.count_of(count, "test");
        let mut text = String::new();
        report.add(&mut text, &result);
        let start = Instant::now();
        if !text.is_empty() || start >= next_ending {
            let ending = report.ending(&run, None);
            next_ending = start + start.elapsed() * ENDING_SHARE;
            progress.aside(|| terminal::print_open(text, ending))?;
        }
    }
    drop(progress);
    session.finish(&report.ending(&run, stopped.as_ref()))?;
    let Some(error) = stopped else { return Ok(if has_failed { Exit::No } else { Exit::Yes }) };
    let exit = terminal::report_error(&error);
    if let Some(test) = run.remaining().next() {
        terminal::remark(visible(&format!(
            "note: in the test \"{}\", at {}:{}",
            test.text(),
            test.file(),
            test.line()
        )));
    }
    Ok(exit)
}
