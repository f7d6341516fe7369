//! `l2asp test`.

use std::fmt::Write;
use std::mem::ManuallyDrop;

use l2asp::{Statement, TestResult, TestRun};
use serde_json::{Value, json};

use crate::arguments::{Test, TestFormat as Format};
use crate::junit;
use crate::session::Session;
use crate::terminal::{self, Exit, visible};
use crate::words::counted;

pub fn run(arguments: &Test) -> anyhow::Result<Exit> {
    let format = arguments.format;
    let unfinished = match format {
        Format::Text => "The run stopped before any test had a result.\n".to_owned(),
        Format::Json => "{\"tests\": [], \"complete\": false}\n".to_owned(),
        Format::Junit => junit::Report::default().unfinished(),
    };
    let session = Session::start(&arguments.effort.limits, &unfinished);
    let program = session.load(&arguments.input)?;
    let mut run = ManuallyDrop::new(program.test(&session.search(&arguments.effort))?);
    let progress = session.stream();
    let (mut report, mut passed, mut failed, mut stopped) = (junit::Report::default(), 0, 0, None);
    while let Some(next) = run.next() {
        let Ok(result) = next.map_err(|error| stopped = Some(error)) else { break };
        let separator = if passed + failed == 0 { "{\"tests\": [" } else { ", " };
        *if result.passed() { &mut passed } else { &mut failed } += 1;
        progress.count_of(passed + failed, "test");
        let explanation = result.explanation().map(|why| why.clone().with_depth(arguments.depth.unwrap_or(usize::MAX)));
        let reasons = || explanation.as_ref().map(ToString::to_string).unwrap_or_default();
        let (text, ending) = match format {
            Format::Text => (as_text(&result, &reasons()), summary(passed, failed, &run)),
            Format::Json => {
                let entry = as_json(&result, explanation.as_ref().map(l2asp::Explanation::to_json));
                (format!("{separator}{entry}"), "], \"complete\": false}\n".to_owned())
            }
            // Its first lines hold the totals, so it is printed whole.
            Format::Junit => {
                report.add(&result, &reasons());
                continue;
            }
        };
        progress.aside(|| terminal::print_open(text, ending))?;
    }
    drop(progress);
    terminal::print(match format {
        Format::Text => unfired_text(&run, passed + failed) + &summary(passed, failed, &run),
        Format::Json => json_end(&run, passed + failed),
        Format::Junit => report.finished(&run, stopped.as_ref(), &unfired_text(&run, passed + failed)),
    })?;
    let Some(error) = stopped else { return Ok(if failed > 0 { Exit::No } else { Exit::Yes }) };
    let exit = terminal::report_error(&error);
    if let Some(test) = run.remaining().next() {
        terminal::remark(format_args!("note: in the test \"{}\", at {}", visible(test.text()), place(test)));
    }
    Ok(exit)
}

fn place(statement: &Statement) -> String {
    format!("{}:{}", visible(statement.file()), statement.line())
}

fn as_text(result: &TestResult, reasons: &str) -> String {
    let name = visible(result.test().text());
    let Some(failure) = result.failure() else { return format!("ok      {name}\n") };
    let mut text = format!("FAILED  {name}  [{}]\n        {}\n", place(result.test()), visible(failure));
    for line in reasons.lines().filter(|line| !line.is_empty()) {
        _ = writeln!(text, "        {line}");
    }
    text
}

fn unfired_text(run: &TestRun, tests: u64) -> String {
    let Some(rules) = run.unfired().filter(|rules| !rules.is_empty() && tests > 0) else { return String::new() };
    let mut text = format!("\n{} fired in no test:\n", counted(rules.len() as u64, "rule"));
    for rule in rules {
        _ = writeln!(text, "  {}:{}  {}", place(rule), rule.column(), visible(rule.text()));
    }
    text
}

fn summary(passed: u64, failed: u64, run: &TestRun) -> String {
    let left = run.remaining().len() as u64;
    if passed + failed + left == 0 {
        return "The program has no `test` statement, so nothing was tested.\n".to_owned();
    }
    let gap = if passed + failed > 0 { "\n" } else { "" };
    let end = match run.unfired() {
        _ if left > 0 => format!(", {left} not run. The run is incomplete."),
        Some([]) => ". Every rule fired.".to_owned(),
        _ => ".".to_owned(),
    };
    format!("{gap}{}: {passed} passed, {failed} failed{end}\n", counted(passed + failed + left, "test"))
}

fn as_json(result: &TestResult, explanation: Option<String>) -> String {
    let test = result.test();
    let (name, file, line) = (json!(test.text()), json!(test.file()), test.line());
    let mut text = format!("{{\"name\": {name}, \"file\": {file}, \"line\": {line}, \"passed\": {}", result.passed());
    if let Some(failure) = result.failure() {
        _ = write!(text, ", \"message\": {}", json!(failure));
    }
    if let Some(explanation) = explanation {
        _ = write!(text, ", \"explanation\": {}", explanation.trim_end());
    }
    text + "}"
}

fn json_end(run: &TestRun, tests: u64) -> String {
    let opening = if tests == 0 { "{\"tests\": [" } else { "" };
    let Some(rules) = run.unfired() else { return format!("{opening}], \"complete\": false}}\n") };
    let rule = |rule: &Statement| json!({ "text": rule.text(), "file": rule.file(), "line": rule.line(), "column": rule.column() });
    format!("{opening}], \"complete\": true, \"unfired\": {}}}\n", Value::from_iter(rules.iter().map(rule)))
}
