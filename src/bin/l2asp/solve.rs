//! `l2asp solve`.

use std::fmt::Write;
use std::mem::ManuallyDrop;
use std::time::Instant;

use l2asp::{Model, Monitor, Search};

use crate::arguments::{ModelFormat, Solve};
use crate::files;
use crate::session::{self, Progress};
use crate::terminal::{self, Exit};

/// Output is written once there is this much of it, or no model is waiting.
const BUFFER: usize = 1 << 16;

pub fn run(arguments: &Solve, monitor: &Monitor) -> anyhow::Result<Exit> {
    let start = Instant::now();
    // The process ends right after this, and freeing a large program would only delay that.
    let program = ManuallyDrop::new(files::load(&arguments.input)?);
    let search = session::search(&arguments.effort, monitor, start).models(arguments.models);
    let mut stream = ManuallyDrop::new(program.solve(&arguments.show.iter().fold(search, Search::show))?);
    let progress = Progress::start(monitor);
    let mut printer = Printer { format: arguments.format, counts_only: arguments.count, count: 0, text: String::new() };
    printer.open();
    let mut stopped = None;
    while let Some(next) = stream.next() {
        match next {
            Ok(model) => printer.model(&model),
            Err(error) => stopped = Some(error),
        }
        if printer.text.len() >= BUFFER || stream.size_hint().0 == 0 {
            progress.count(printer.count);
            progress.aside(|| terminal::print(&printer.text))?;
            printer.text.clear();
        }
    }
    drop(progress);
    printer.close(stream.is_complete());
    terminal::print(&printer.text)?;
    if let Some(error) = stopped {
        return Ok(terminal::report_error(&error));
    }
    if printer.count == 0 {
        terminal::suggest_explain(&arguments.input);
    }
    Ok(if printer.count == 0 { Exit::No } else { Exit::Yes })
}

pub fn models(count: u64) -> String {
    format!("{count} model{}", if count == 1 { "" } else { "s" })
}

struct Printer {
    format: ModelFormat,
    counts_only: bool,
    count: u64,
    text: String,
}

// Writing to a string cannot fail. Atoms are made of letters, digits and `_-(),`, so JSON needs no escapes for them.
impl Printer {
    fn open(&mut self) {
        if self.format == ModelFormat::Json {
            self.text += if self.counts_only { "{" } else { "{\"models\": [" };
        }
    }

    fn model(&mut self, model: &Model) {
        self.count += 1;
        let text = &mut self.text;
        match self.format {
            _ if self.counts_only => {}
            ModelFormat::Text => {
                text.extend(["Model ", itoa::Buffer::new().format(self.count), ":\n  "]);
                model.join_into(text, "\n  ");
                *text += if model.is_empty() { "(no atom holds)\n\n" } else { "\n\n" };
            }
            ModelFormat::Lines => {
                model.join_into(text, " ");
                text.push('\n');
            }
            ModelFormat::Json => {
                let quote = if model.is_empty() { "" } else { "\"" };
                text.extend([if self.count > 1 { ", [" } else { "[" }, quote]);
                model.join_into(text, "\", \"");
                text.extend([quote, "]"]);
            }
        }
    }

    fn close(&mut self, is_complete: bool) {
        let (count, text) = (self.count, &mut self.text);
        let result = match count {
            0 if is_complete => "unsatisfiable",
            0 => "unknown",
            _ => "satisfiable",
        };
        let _ = match self.format {
            ModelFormat::Json => {
                let models_end = if self.counts_only { "" } else { "], " };
                writeln!(
                    text,
                    "{models_end}\"count\": {count}, \"result\": \"{result}\", \"complete\": {is_complete}}}"
                )
            }
            _ if self.counts_only => writeln!(text, "{count}"),
            ModelFormat::Lines => writeln!(text, "{}", result.to_uppercase()),
            ModelFormat::Text => match (count, is_complete) {
                (0, true) => writeln!(text, "No model."),
                (0, false) => writeln!(text, "No model was found before the search stopped; there may be some."),
                (_, true) => writeln!(text, "{}, and there is no other.", models(count)),
                (_, false) => writeln!(text, "{}; there may be more.", models(count)),
            },
        };
    }
}
