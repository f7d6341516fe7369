//! The answers of `whatif` as text, in each format.

use std::fmt::Write;

use serde::Serialize;
use serde_json::value::RawValue;

use super::cell::Cell;
use super::csv::Csv;
use super::{Destination, visible};
use crate::api::{Atom, ChangeSet, ChangeSets, WhatIf};
use crate::diagnostic::words::{counted, joined};
use crate::json::{Json, JsonList};

const CHANGES: JsonList = JsonList("changes");
const TITLES: [&str; 4] = ["answer", "size", "change", "atom"];

/// How minimal changes are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ChangeFormat {
    /// For people
    #[default]
    Text,
    /// For programs
    Json,
    /// One change a row
    Csv,
}

/// Writes [`ChangeSets`] as they come.
#[derive(Debug)]
pub struct ChangeReport {
    format: ChangeFormat,
    request: WhatIf,
    csv: Csv,
    count: u64,
    /// That of the last answer.
    size: Option<usize>,
}

#[derive(Serialize)]
struct JsonAnswer {
    add: Vec<String>,
    remove: Vec<String>,
}

#[derive(Serialize)]
struct JsonEnding {
    count: u128,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_size: Option<usize>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    choices: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    unlisted: Option<Box<RawValue>>,
}

// Writing to a string cannot fail.
impl ChangeReport {
    /// For the answers to this request. One that only counts gives the bare number in every format.
    pub fn new(format: ChangeFormat, request: &WhatIf, destination: Destination) -> Self {
        Self { format, request: request.clone(), csv: Csv(destination), count: 0, size: None }
    }

    /// Appends the answer that the stream has just given.
    pub fn add(&mut self, out: &mut String, set: &ChangeSet, stream: &ChangeSets) {
        let is_new_size = self.size.replace(set.len()) != Some(set.len());
        self.count += 1;
        match self.format {
            ChangeFormat::Text if set.is_empty() => {}
            ChangeFormat::Text => {
                if self.count == 1 {
                    _ = writeln!(out, "{} after any one of these:", self.aim(stream));
                }
                if is_new_size {
                    _ = writeln!(out, "\n{}:", counted(set.len(), "change"));
                }
                _ = writeln!(out, "  {set}");
            }
            ChangeFormat::Json => {
                CHANGES.before_item(out, self.count == 1);
                *out += &Json::Spaced.text(&JsonAnswer { add: spelt(set.added()), remove: spelt(set.removed()) });
            }
            ChangeFormat::Csv => {
                if self.count == 1 {
                    *out += &self.csv.header(TITLES, stream.is_ascii());
                }
                let (number, size) = (self.count.to_string(), set.len().to_string());
                let changes = set.added().map(|atom| ("add", atom)).chain(set.removed().map(|atom| ("remove", atom)));
                let changes = changes.map(|(verb, atom)| (verb, atom.to_string()));
                for (verb, atom) in changes.chain(set.is_empty().then(|| ("none", String::new()))) {
                    self.csv.row(out, [&number, &size, verb, &atom].map(Cell::Text));
                }
            }
        }
    }

    /// What follows the answers so far. A run that was stopped before its search began has no stream.
    pub fn ending(&self, stream: Option<&ChangeSets>) -> String {
        let (total, is_complete) = stream.map_or((0, false), |stream| (stream.total(), stream.is_complete()));
        match self.format {
            _ if self.request.counts_only => format!("{total}\n"),
            ChangeFormat::Json => {
                let unlisted = stream.map(ChangeSets::unlisted).filter(|names| !names.is_empty());
                CHANGES.ending(
                    self.count == 0,
                    &JsonEnding {
                        count: total,
                        complete: is_complete,
                        max_size: self.request.max_size,
                        choices: stream.is_some_and(ChangeSets::has_choices),
                        unlisted: unlisted.map(|names| Json::verbatim(Json::Compact.text(&names))),
                    },
                )
            }
            ChangeFormat::Csv if self.count == 0 => self.csv.header(TITLES, stream.is_none_or(ChangeSets::is_ascii)),
            ChangeFormat::Csv => String::new(),
            ChangeFormat::Text => match stream.filter(|_| total > 0 || is_complete) {
                Some(stream) => self.summary(stream),
                None => "No answer was found before the search stopped; the list is incomplete.\n".to_owned(),
            },
        }
    }

    fn goal(&self) -> Option<String> {
        self.request.goal.as_ref().map(|goal| visible(goal.trim()))
    }

    fn aim(&self, stream: &ChangeSets) -> String {
        match self.goal() {
            Some(goal) if stream.has_choices() => format!("`{goal}` can hold"),
            Some(goal) => format!("`{goal}` holds"),
            None => "The program has a model".to_owned(),
        }
    }

    fn summary(&self, stream: &ChangeSets) -> String {
        let within =
            self.request.max_size.map_or(String::new(), |most| format!(" of at most {}", counted(most, "change")));
        let caveat = match stream.unlisted() {
            [] => String::new(),
            names => format!("Additions to `{}` were not tried.\n", names.join("`, `")),
        };
        if self.size == Some(0) {
            return format!("{} as things stand, so nothing needs to change.\n", self.aim(stream));
        }
        if self.count == 0 {
            let goal = self.goal().map_or("gives the program a model".to_owned(), |goal| format!("lets `{goal}` hold"));
            let set = if within.is_empty() { "set of changes" } else { "set" };
            let changes = counted(stream.possible_changes(), "possible change");
            return format!("No way: no {set}{within} {goal} ({changes}).\n{caveat}");
        }
        let sizes = joined(stream.sizes().map(|(size, count)| format!("{count} of size {size}")), ", ");
        let end = match stream.is_complete() {
            true => format!(", and there is no other{within}"),
            false => "; the list is incomplete, and there may be more".to_owned(),
        };
        format!("\n{} ({sizes}){end}.\n{caveat}", counted(self.count, "answer"))
    }
}

fn spelt<'a>(atoms: impl Iterator<Item = Atom<'a>>) -> Vec<String> {
    atoms.map(|atom| atom.to_string()).collect()
}
