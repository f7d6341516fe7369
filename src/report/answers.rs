//! The answers to a question as text, in each format.

use serde::Serialize;
use serde_json::json;
use serde_json::value::RawValue;

use super::cell::{self, Cell};
use super::csv::Csv;
use super::grid::Frame;
use super::{Destination, table};
use crate::api::{Answer, Answers, Program, Verdict};
use crate::json::Json;
use crate::value::Value;

/// How the answers to a question are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum AnswerFormat {
    /// For people
    #[default]
    Text,
    /// For programs
    Json,
    /// For people: a column for each variable, or a grid where one fits
    Table,
    /// For spreadsheets: a header, and one answer a row
    Csv,
}

impl AnswerFormat {
    /// The whole output, for answers that this program gave.
    pub fn write(self, answers: &Answers, program: &Program, destination: Destination) -> String {
        let has_bindings = answers.iter().any(|answer| answer.bindings().len() > 0);
        match self {
            Self::Json => as_json(&answers.verdict().to_string(), answers.iter()),
            Self::Csv => as_csv(answers, Csv(destination)),
            Self::Text if has_bindings => answers.iter().map(as_line).collect(),
            Self::Table if has_bindings => as_table(answers, program, destination),
            Self::Text | Self::Table => as_sentence(answers.verdict()).to_owned(),
        }
    }

    /// The output for a question that was stopped.
    pub fn stopped(self) -> String {
        if self == Self::Json { as_json("unknown", std::iter::empty()) } else { String::new() }
    }
}

#[derive(Serialize)]
struct JsonAnswers<'a> {
    result: &'a str,
    answers: Box<RawValue>,
}

fn as_json<'a>(result: &str, answers: impl Iterator<Item = &'a Answer>) -> String {
    let answer = |answer: &Answer| {
        let bindings: serde_json::Map<_, _> =
            answer.bindings().map(|(name, value)| (name.to_owned(), value.to_string().into())).collect();
        json!({ "bindings": bindings, "holds": answer.holds().to_string() })
    };
    let answers = Json::verbatim(Json::Compact.text(&Vec::from_iter(answers.map(answer))));
    Json::Spaced.line(&JsonAnswers { result, answers })
}

fn as_sentence(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Always => "always: it holds in every model.\n",
        Verdict::Sometimes => "sometimes: it holds in some models, but not in all.\n",
        Verdict::Never => "never: it holds in no model.\n",
        Verdict::NoModel => "The program has no model, so it answers nothing.\n",
    }
}

fn as_line(answer: &Answer) -> String {
    let bindings: Vec<_> = answer.bindings().map(|(name, value)| format!("{name} = {value}")).collect();
    format!("{:<9}  {}\n", answer.holds(), bindings.join(", "))
}

fn titles(answers: &Answers) -> Vec<String> {
    cell::distinct(answers.variables().chain(["holds"]).map(str::to_owned).collect())
}

/// The values of an answer's variables, and then how it holds.
fn values(answer: &Answer) -> Vec<Value> {
    answer.bindings().map(|(_, value)| value.clone()).chain([Value::name(&answer.holds().to_string())]).collect()
}

fn as_csv(answers: &Answers, csv: Csv) -> String {
    let mut rows = String::new();
    if answers.variables().len() == 0 {
        csv.row(&mut rows, [Cell::Text(&answers.verdict().to_string())]);
    } else {
        answers.iter().for_each(|answer| csv.row(&mut rows, values(answer).iter().map(Cell::Value)));
    }
    csv.header(titles(answers), rows.is_ascii()) + &rows
}

fn as_table(answers: &Answers, program: &Program, destination: Destination) -> String {
    let (titles, rows) = (titles(answers), answers.iter().map(values).collect::<Vec<_>>());
    // A grid has room for three columns, so a third variable takes the place of how the answers hold.
    let are_certain = titles.len() == 4 && answers.iter().all(|answer| answer.holds() == Verdict::Always);
    let width = if are_certain { 3 } else { titles.len() };
    let shown: Vec<_> = rows.iter().map(|row| &row[..width]).collect();
    let frame = Frame::around(&shown, width.min(answers.variables().len()), program);
    match frame.and_then(|frame| frame.draw(&titles, &shown, destination)) {
        Some(grid) if are_certain => grid + "\nEach holds in every model.\n",
        Some(grid) => grid,
        None => table::list(&titles, rows.iter().map(Vec::as_slice)),
    }
}
