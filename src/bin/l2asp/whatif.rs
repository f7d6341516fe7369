//! `l2asp whatif`.

use std::fmt::Write;
use std::mem::ManuallyDrop;

use l2asp::{Atom, ChangeSet, ChangeSets};
use serde_json::json;

use crate::arguments::{ChangeFormat as Format, WhatIf};
use crate::cell::Cell;
use crate::session::Session;
use crate::terminal::{self, Exit};
use crate::words::counted;
use crate::{csv, files};

/// Output is written once there is this much of it, or no answer is waiting.
const BUFFER: usize = 1 << 16;
const CSV_HEADER: &str = "answer,size,change,atom\n";

pub fn run(arguments: &WhatIf) -> anyhow::Result<Exit> {
    let mut printer = Printer { arguments, text: String::new(), printed: 0, size: None };
    let unfinished = printer.opening(None) + &printer.closing(None);
    let session = Session::start(&arguments.effort.limits, &unfinished);
    if arguments.question.is_none() {
        files::refuse_unmarked_question(&arguments.input)?;
    }
    // The goal may be what uses a declaration, and a change what makes a predicate true.
    let mut input = arguments.input.clone();
    input.allow.extend(["unused-type", "unused-constant", "undefined-predicate"].map(str::to_owned));
    let program = session.load(&input)?;
    let search = session.search(&arguments.effort).models(arguments.limit);
    let progress = session.stream();
    let mut stream = match program.whatif(&request(arguments), &search) {
        Ok(stream) => ManuallyDrop::new(stream),
        Err(error) => {
            drop(progress);
            terminal::print(if Exit::of(&error) == Exit::Fault { "" } else { &unfinished })?;
            return Ok(terminal::report_error(&error));
        }
    };
    if !progress.aside(|| warn(&stream, arguments)) {
        return Ok(Exit::Fault);
    }

    let (mut failure, mut cause) = (None, None);
    while let Some(next) = stream.next() {
        match next {
            Ok(set) => printer.answer(&set, &stream),
            Err(error) => failure = Some(error),
        }
        if printer.printed > 0 && (printer.text.len() >= BUFFER || stream.size_hint().0 == 0) {
            progress.count_of(printer.printed, "answer");
            let (text, ending) = (std::mem::take(&mut printer.text), printer.closing(Some(&stream)));
            progress.aside(|| terminal::print_open(text, ending))?;
            cause = session.cause_to_stop();
            if cause.is_some() || terminal::is_unread() {
                break;
            }
        }
    }
    drop(progress);
    if printer.printed == 0 && failure.as_ref().is_some_and(|error| Exit::of(error) == Exit::Fault) {
        terminal::print("")?;
    } else {
        let opening = if printer.printed == 0 { printer.opening(Some(&stream)) } else { String::new() };
        terminal::print(opening + &printer.text + &printer.closing(Some(&stream)))?;
    }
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

struct Printer<'a> {
    arguments: &'a WhatIf,
    text: String,
    printed: u64,
    /// That of the last answer.
    size: Option<usize>,
}

// Writing to a string cannot fail.
impl Printer<'_> {
    fn opening(&self, stream: Option<&ChangeSets>) -> String {
        match self.arguments.format {
            _ if self.arguments.count => String::new(),
            Format::Json => "{\"changes\": [".to_owned(),
            Format::Csv if stream.is_none_or(ChangeSets::is_ascii) => CSV_HEADER.to_owned(),
            Format::Csv => format!("{}{CSV_HEADER}", csv::unicode_mark()),
            Format::Text => match stream {
                Some(stream) if self.size > Some(0) => format!("{} after any one of these:\n", self.aim(stream)),
                _ => String::new(),
            },
        }
    }

    fn aim(&self, stream: &ChangeSets) -> String {
        match &self.arguments.question {
            Some(goal) if stream.has_choices() => format!("`{}` can hold", terminal::visible(goal.trim())),
            Some(goal) => format!("`{}` holds", terminal::visible(goal.trim())),
            None => "The program has a model".to_owned(),
        }
    }

    fn answer(&mut self, set: &ChangeSet, stream: &ChangeSets) {
        let is_new_size = self.size.replace(set.len()) != Some(set.len());
        if self.printed == 0 {
            self.text = self.opening(Some(stream));
        }
        self.printed += 1;
        let text = &mut self.text;
        match self.arguments.format {
            Format::Text if set.is_empty() => {}
            Format::Text => {
                if is_new_size {
                    _ = writeln!(text, "\n{}:", counted(set.len() as u64, "change"));
                }
                _ = writeln!(text, "  {}", terminal::visible(&set.to_string()));
            }
            Format::Json => {
                let separator = if self.printed > 1 { ", " } else { "" };
                _ = write!(
                    text,
                    "{separator}{{\"add\": [{}], \"remove\": [{}]}}",
                    quoted(set.added()),
                    quoted(set.removed())
                );
            }
            Format::Csv => {
                let (number, size) = (self.printed.to_string(), set.len().to_string());
                let changes = set.added().map(|atom| ("add", atom)).chain(set.removed().map(|atom| ("remove", atom)));
                let changes = changes.map(|(verb, atom)| (verb, atom.to_string()));
                for (verb, atom) in changes.chain(set.is_empty().then(|| ("none", String::new()))) {
                    csv::row(text, [&number, &size, verb, &atom].map(Cell::Text));
                }
            }
        }
    }

    /// What ends the output after the answers so far.
    fn closing(&self, stream: Option<&ChangeSets>) -> String {
        let (total, is_complete) = stream.map_or((0, false), |stream| (stream.total(), stream.is_complete()));
        match self.arguments.format {
            _ if self.arguments.count => format!("{total}\n"),
            Format::Json => {
                let mut text = format!("], \"count\": {total}, \"complete\": {is_complete}");
                if let Some(largest) = self.arguments.max_size {
                    _ = write!(text, ", \"max_size\": {largest}");
                }
                if stream.is_some_and(ChangeSets::has_choices) {
                    text += ", \"choices\": true";
                }
                if let Some(names) = stream.map(ChangeSets::unlisted).filter(|names| !names.is_empty()) {
                    _ = write!(text, ", \"unlisted\": {}", json!(names));
                }
                text + "}\n"
            }
            Format::Csv => String::new(),
            Format::Text => match stream.filter(|_| total > 0 || is_complete) {
                Some(stream) => self.summary(stream),
                None => "No answer was found before the search stopped; the list is incomplete.\n".to_owned(),
            },
        }
    }

    fn summary(&self, stream: &ChangeSets) -> String {
        let within = self
            .arguments
            .max_size
            .map_or(String::new(), |most| format!(" of at most {}", counted(most as u64, "change")));
        let caveat = match stream.unlisted() {
            [] => String::new(),
            names => format!("Additions to `{}` were not tried.\n", names.join("`, `")),
        };
        if self.size == Some(0) {
            return format!("{} as things stand, so nothing needs to change.\n", self.aim(stream));
        }
        if self.printed == 0 {
            let goal =
                self.arguments.question.as_ref().map(|goal| format!("lets `{}` hold", terminal::visible(goal.trim())));
            let (goal, changes) =
                (goal.as_deref().unwrap_or("gives the program a model"), stream.possible_changes() as u64);
            let set = if within.is_empty() { "set of changes" } else { "set" };
            return format!("No way: no {set}{within} {goal} ({}).\n{caveat}", counted(changes, "possible change"));
        }
        let sizes: Vec<_> = stream.sizes().map(|(size, count)| format!("{count} of size {size}")).collect();
        let end = match stream.is_complete() {
            true => format!(", and there is no other{within}"),
            false => "; the list is incomplete, and there may be more".to_owned(),
        };
        format!("\n{} ({}){end}.\n{caveat}", counted(self.printed, "answer"), sizes.join(", "))
    }
}

fn quoted<'a>(atoms: impl Iterator<Item = Atom<'a>>) -> String {
    atoms.map(|atom| json!(atom.to_string()).to_string()).collect::<Vec<_>>().join(", ")
}
