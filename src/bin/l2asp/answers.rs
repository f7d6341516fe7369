//! The answers to a question as text, in each format.

use l2asp::{Answer, Answers, Program, Value, Verdict};
use serde_json::json;

use crate::arguments::AnswerFormat;
use crate::cell::{self, Cell};
use crate::grid::Frame;
use crate::{csv, table};

/// The output for a question that was stopped.
pub fn unknown(format: AnswerFormat) -> &'static str {
    if format == AnswerFormat::Json { "{\"result\": \"unknown\", \"answers\": []}\n" } else { "" }
}

pub fn written(answers: &Answers, format: AnswerFormat, program: &Program) -> String {
    let has_bindings = answers.iter().any(|answer| answer.bindings().len() > 0);
    match format {
        AnswerFormat::Json => as_json(answers),
        AnswerFormat::Csv => as_csv(answers),
        AnswerFormat::Text if has_bindings => answers.iter().map(as_line).collect(),
        AnswerFormat::Table if has_bindings => as_table(answers, program),
        AnswerFormat::Text | AnswerFormat::Table => as_sentence(answers.verdict()).to_owned(),
    }
}

fn as_json(answers: &Answers) -> String {
    let answer = |answer: &Answer| {
        let bindings: serde_json::Map<_, _> =
            answer.bindings().map(|(name, value)| (name.to_owned(), value.to_string().into())).collect();
        json!({ "bindings": bindings, "holds": answer.holds().to_string() })
    };
    let list: Vec<_> = answers.iter().map(answer).collect();
    // It is spaced as the JSON of `solve` and `whatif` is.
    format!("{{\"result\": \"{}\", \"answers\": {}}}\n", answers.verdict(), json!(list))
}

fn as_sentence(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Always => "always: it holds in every model.\n",
        Verdict::Sometimes => "sometimes: it holds in some models, but not in all.\n",
        Verdict::Never => "never: it holds in no model.\n",
        _ => "The program has no model, so it answers nothing.\n",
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

fn as_csv(answers: &Answers) -> String {
    let mut text = String::new();
    csv::header(&mut text, titles(answers));
    if answers.variables().len() == 0 {
        csv::row(&mut text, [Cell::Text(&answers.verdict().to_string())]);
    } else {
        answers.iter().for_each(|answer| csv::row(&mut text, values(answer).iter().map(Cell::Value)));
    }
    if !text.is_ascii() {
        text.insert_str(0, csv::unicode_mark());
    }
    text
}

fn as_table(answers: &Answers, program: &Program) -> String {
    let (titles, rows) = (titles(answers), answers.iter().map(values).collect::<Vec<_>>());
    // A grid has room for three columns, so a third variable takes the place of how the answers hold.
    let are_certain = titles.len() == 4 && answers.iter().all(|answer| answer.holds() == Verdict::Always);
    let width = if are_certain { 3 } else { titles.len() };
    let shown: Vec<_> = rows.iter().map(|row| &row[..width]).collect();
    let frame = Frame::around(&shown, width.min(answers.variables().len()), program);
    match frame.and_then(|frame| frame.draw(&titles, &shown)) {
        Some(grid) if are_certain => grid + "\nEach holds in every model.\n",
        Some(grid) => grid,
        None => table::list(&titles, rows.iter().map(Vec::as_slice)),
    }
}
