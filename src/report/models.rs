//! Models as text, in each format.

use std::fmt;

use serde::Serialize;

use super::Destination;
use super::csv::{Csv, ModelRows};
use super::table::ModelTables;
use crate::api::{Model, Program, Search};
use crate::diagnostic::words::{counted, joined};
use crate::error::Error;
use crate::json::{Json, JsonList};

const MODELS: JsonList = JsonList("models");

/// How models are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ModelFormat {
    /// For people
    #[default]
    Text,
    /// One model a line, as the original L solver prints them
    Lines,
    /// For programs
    Json,
    /// For people: a table for each predicate, as a grid where one fits
    Table,
    /// For spreadsheets: a header, and one atom a row
    Csv,
    /// Only their number
    #[cfg_attr(feature = "cli", value(skip))]
    Count,
    /// JSON without the list of models
    #[cfg_attr(feature = "cli", value(skip))]
    JsonCount,
}

impl ModelFormat {
    /// The output of a run that was stopped before its program was known.
    pub fn stopped(self) -> String {
        ModelReport::plain(self).ending(End::Open, None)
    }
}

/// What is known of the models that were not written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// There are none.
    Complete,
    /// There may be some.
    Open,
    /// There are some, which would have flooded a terminal.
    Screenful,
}

/// Writes [`Models`](crate::api::Models) as they come.
pub struct ModelReport {
    format: ModelFormat,
    tables: Option<ModelTables>,
    rows: ModelRows,
    has_objective: bool,
    /// The objectives' values in the models, and whether they are proven best.
    score: Option<(Vec<i32>, bool)>,
    count: u64,
}

#[derive(Serialize)]
struct JsonEnding<'a> {
    count: u64,
    result: &'a str,
    complete: bool,
    #[serde(flatten)]
    score: Option<JsonScore<'a>>,
}

#[derive(Serialize)]
struct JsonScore<'a> {
    objectives: Option<&'a [i32]>,
    optimal: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    bound: Option<i32>,
}

impl ModelReport {
    /// For the models that this search of the program gives.
    pub fn new(
        format: ModelFormat,
        program: &Program,
        search: &Search,
        destination: Destination,
    ) -> Result<Self, Error> {
        let mut report = Self { has_objective: program.has_objective(), ..Self::plain(format) };
        match format {
            ModelFormat::Table => report.tables = Some(ModelTables::new(program, &search.shown, destination)?),
            ModelFormat::Csv => report.rows = ModelRows::new(&program.signatures(&search.shown)?, Csv(destination)),
            _ => {}
        }
        Ok(report)
    }

    /// As far as the format can be followed without knowing the program.
    fn plain(format: ModelFormat) -> Self {
        let rows = ModelRows::new(&[], Csv(Destination::File));
        Self { format, tables: None, rows, has_objective: false, score: None, count: 0 }
    }

    /// How many models have been added.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Appends the next model.
    pub fn add(&mut self, out: &mut String, model: &Model) {
        self.count += 1;
        if self.has_objective && self.score.is_none() {
            self.score = Some((model.objectives().to_vec(), model.is_optimal()));
        }
        match self.format {
            ModelFormat::Count | ModelFormat::JsonCount => {}
            ModelFormat::Text | ModelFormat::Table => {
                out.extend(["Model ", itoa::Buffer::new().format(self.count), ":\n"]);
                if let Some(tables) = &mut self.tables {
                    out.push('\n');
                    return tables.write(out, model);
                }
                *out += "  ";
                model.join_into(out, "\n  ");
                *out += if model.is_empty() { "(no atom holds)\n\n" } else { "\n\n" };
            }
            ModelFormat::Lines => {
                model.join_into(out, " ");
                out.push('\n');
            }
            // Each atom is turned into JSON once, for all models.
            ModelFormat::Json => {
                MODELS.before_item(out, self.count == 1);
                out.push('[');
                model.join_json_into(out);
                out.push(']');
            }
            ModelFormat::Csv => self.rows.write(out, self.count, model),
        }
    }

    /// What follows the models so far. `bound` is that of the search's [`Monitor`](crate::api::Monitor::bound).
    pub fn ending(&self, end: End, bound: Option<i32>) -> String {
        let result = match self.count {
            0 if end == End::Complete => "unsatisfiable",
            0 => "unknown",
            _ => "satisfiable",
        };
        let score = self.has_objective.then(|| JsonScore {
            objectives: self.score.as_ref().map(|(values, _)| &values[..]),
            optimal: matches!(self.score, Some((_, true))),
            bound: bound.filter(|_| matches!(self.score, Some((_, false)))),
        });
        let fields = JsonEnding { count: self.count, result, complete: end == End::Complete, score };
        match self.format {
            ModelFormat::Count => format!("{}\n", self.count),
            ModelFormat::Lines => format!("{}\n", result.to_uppercase()),
            ModelFormat::Text | ModelFormat::Table => self.closing_line(end, bound) + "\n",
            ModelFormat::Csv if self.count == 0 => self.rows.header(true),
            ModelFormat::Csv => String::new(),
            ModelFormat::JsonCount => Json::Spaced.line(&fields),
            ModelFormat::Json => MODELS.ending(self.count == 0, &fields),
        }
    }

    /// What to tell the user apart from the output, where the format cannot say that its model may not be a best one.
    pub fn caveat(&self, bound: Option<i32>) -> Option<String> {
        let is_mute = matches!(self.format, ModelFormat::Count | ModelFormat::Lines | ModelFormat::Csv);
        let (values, _) = self.score.as_ref().filter(|(_, is_optimal)| is_mute && !is_optimal)?;
        Some(format!("the {}", best_so_far(values, bound)))
    }

    fn closing_line(&self, end: End, bound: Option<i32>) -> String {
        let models = counted(self.count, if self.has_objective { "optimal model" } else { "model" });
        match (&self.score, end) {
            (_, End::Complete) if self.count == 0 => "No model.".to_owned(),
            _ if self.count == 0 => "No model was found before the search stopped; there may be some.".to_owned(),
            (Some((values, false)), _) => format!("The {}.", best_so_far(values, bound)),
            (Some((values, true)), End::Complete) => format!("{models}, with {}; no other is as good.", scored(values)),
            (Some((values, true)), _) => format!("{models}, with {}; others may be as good.", scored(values)),
            (None, End::Complete) => format!("{models}, and there is no other."),
            (None, End::Open) => format!("{models}; there may be more."),
            (None, End::Screenful) => {
                format!("{models}, and there are more. `-n 0` prints them all, `--count` counts them.")
            }
        }
    }
}

impl fmt::Debug for ModelReport {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("ModelReport").field("format", &self.format).finish_non_exhaustive()
    }
}

fn scored(values: &[i32]) -> String {
    format!("objective{} {}", if values.len() == 1 { "" } else { "s" }, joined(values, ", "))
}

fn best_so_far(values: &[i32], bound: Option<i32>) -> String {
    let first = if values.len() == 1 { "" } else { " in the first" };
    let bound = bound.map_or(String::new(), |bound| format!(", though none can beat {bound}{first}"));
    format!("best model so far has {}; there may be a better one{bound}", scored(values))
}
