//! Models as text, in each format.

use l2asp::{Model, Program};

use crate::arguments::{ModelFormat, Solve};
use crate::csv::ModelRows;
use crate::table::ModelTables;
use crate::words::{counted, listed};

/// What is known of the models that were not printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// There are none.
    Complete,
    /// There may be some.
    Open,
    /// There are some, which would have flooded the terminal.
    Screenful,
}

enum Layout {
    Count,
    JsonCount,
    Text,
    Lines,
    Json,
    Table(ModelTables),
    Csv(ModelRows),
}

pub struct Printer {
    layout: Layout,
    has_objective: bool,
    /// The objectives' values in the models, and whether they are proven best.
    score: Option<(Vec<i32>, bool)>,
    pub count: u64,
    /// What has yet to be written.
    pub text: String,
}

impl Printer {
    pub fn new(arguments: &Solve, program: &Program) -> Result<Self, l2asp::Error> {
        let layout = match arguments.format {
            ModelFormat::Table if !arguments.count => Layout::Table(ModelTables::new(program, &arguments.show)?),
            ModelFormat::Csv if !arguments.count => Layout::Csv(ModelRows::new(program, &arguments.show)?),
            _ => return Ok(Self { has_objective: program.has_objective(), ..Self::plain(arguments) }),
        };
        Ok(Self { layout, has_objective: program.has_objective(), ..Self::plain(arguments) })
    }

    /// As far as the format can be followed without knowing the program.
    fn plain(arguments: &Solve) -> Self {
        let layout = match arguments.format {
            ModelFormat::Json if arguments.count => Layout::JsonCount,
            _ if arguments.count => Layout::Count,
            ModelFormat::Text | ModelFormat::Table => Layout::Text,
            ModelFormat::Lines => Layout::Lines,
            ModelFormat::Json => Layout::Json,
            ModelFormat::Csv => Layout::Csv(ModelRows::default()),
        };
        Self { layout, has_objective: false, score: None, count: 0, text: String::new() }
    }

    /// The whole output of a run that is stopped before its first model.
    pub fn unstarted(arguments: &Solve) -> String {
        Self::plain(arguments).ending(End::Open, None)
    }

    pub fn model(&mut self, model: &Model) {
        self.count += 1;
        if self.has_objective && self.score.is_none() {
            self.score = Some((model.objectives().to_vec(), model.is_optimal()));
        }
        let text = &mut self.text;
        match &mut self.layout {
            Layout::Count | Layout::JsonCount => {}
            Layout::Text => {
                text.extend(["Model ", itoa::Buffer::new().format(self.count), ":\n  "]);
                model.join_into(text, "\n  ");
                *text += if model.is_empty() { "(no atom holds)\n\n" } else { "\n\n" };
            }
            Layout::Lines => {
                model.join_into(text, " ");
                text.push('\n');
            }
            Layout::Json => {
                *text += if self.count > 1 { ", [" } else { "{\"models\": [[" };
                model.join_json_into(text);
                text.push(']');
            }
            Layout::Table(tables) => {
                text.extend(["Model ", itoa::Buffer::new().format(self.count), ":\n\n"]);
                tables.write(text, model);
            }
            Layout::Csv(rows) => rows.write(text, self.count, model),
        }
    }

    /// What follows the models so far. No model beats `bound` by the first objective.
    pub fn ending(&self, end: End, bound: Option<i32>) -> String {
        let result = match self.count {
            0 if end == End::Complete => "unsatisfiable",
            0 => "unknown",
            _ => "satisfiable",
        };
        match &self.layout {
            Layout::Count => format!("{}\n", self.count),
            Layout::Lines => format!("{}\n", result.to_uppercase()),
            Layout::Text | Layout::Table(_) => self.closing_line(end, bound) + "\n",
            Layout::Csv(rows) if self.count == 0 => rows.header(),
            Layout::Csv(_) => String::new(),
            Layout::JsonCount => format!("{{{}}}\n", self.json_fields(result, end, bound)),
            Layout::Json => {
                let opening = if self.count == 0 { "{\"models\": [" } else { "" };
                format!("{opening}], {}}}\n", self.json_fields(result, end, bound))
            }
        }
    }

    /// For standard error, where the format has no place to say that its model may not be a best one.
    pub fn caveat(&self, bound: Option<i32>) -> Option<String> {
        let is_mute = matches!(self.layout, Layout::Count | Layout::Lines | Layout::Csv(_));
        let (values, _) = self.score.as_ref().filter(|(_, is_optimal)| is_mute && !is_optimal)?;
        Some(format!("note: the {}", best_so_far(values, bound)))
    }

    fn json_fields(&self, result: &str, end: End, bound: Option<i32>) -> String {
        let objectives = match &self.score {
            _ if !self.has_objective => String::new(),
            None => ", \"objectives\": null, \"optimal\": false".to_owned(),
            Some((values, is_optimal)) => {
                let bound =
                    bound.filter(|_| !is_optimal).map_or(String::new(), |bound| format!(", \"bound\": {bound}"));
                format!(", \"objectives\": [{}], \"optimal\": {is_optimal}{bound}", listed(values))
            }
        };
        format!(
            "\"count\": {}, \"result\": \"{result}\", \"complete\": {}{objectives}",
            self.count,
            end == End::Complete
        )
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

fn scored(values: &[i32]) -> String {
    format!("objective{} {}", if values.len() == 1 { "" } else { "s" }, listed(values))
}

fn best_so_far(values: &[i32], bound: Option<i32>) -> String {
    let first = if values.len() == 1 { "" } else { " in the first" };
    let bound = bound.map_or(String::new(), |bound| format!(", though none can beat {bound}{first}"));
    format!("best model so far has {}; there may be a better one{bound}", scored(values))
}
