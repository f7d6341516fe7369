//! The results of tests as text, in each format.

use std::fmt::Write;

use serde::Serialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use super::{junit, visible};
use crate::api::{Explanation, Statement, TestResult, TestRun};
use crate::diagnostic::words::counted;
use crate::error::Error;
use crate::json::{Json, JsonList};

const TESTS: JsonList = JsonList("tests");

/// How the results of tests are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum TestFormat {
    /// For people
    #[default]
    Text,
    /// For programs
    Json,
    /// JUnit's XML, which CI services read
    Junit,
}

impl TestFormat {
    /// The output of a run that was stopped before its tests were known.
    pub fn stopped(self) -> String {
        match self {
            Self::Text => "The run stopped before any test had a result.\n".to_owned(),
            Self::Json => json_ending(0, None),
            Self::Junit => junit::Suite::stopped(),
        }
    }
}

/// Writes the results of a [`TestRun`] as they come.
#[derive(Debug)]
pub struct TestReport {
    format: TestFormat,
    depth: usize,
    count: usize,
    failed: usize,
    suite: junit::Suite,
}

// Writing to a string cannot fail.
impl TestReport {
    /// `depth` is how many levels of the reasons for a failure are shown, if not all.
    pub fn new(format: TestFormat, depth: Option<usize>) -> Self {
        Self { format, depth: depth.unwrap_or(usize::MAX), count: 0, failed: 0, suite: junit::Suite::default() }
    }

    /// Appends the next result. JUnit starts with its totals, so all of it waits for the ending.
    pub fn add(&mut self, out: &mut String, result: &TestResult) {
        self.count += 1;
        self.failed += usize::from(!result.passed());
        let explanation = result.explanation().map(|why| why.clone().with_depth(self.depth));
        let reasons = || explanation.as_ref().map(ToString::to_string).unwrap_or_default();
        match self.format {
            TestFormat::Text => *out += &as_text(result, &reasons()),
            TestFormat::Json => {
                TESTS.before_item(out, self.count == 1);
                *out += &as_json(result, explanation.as_ref());
            }
            TestFormat::Junit => self.suite.add(result, &reasons()),
        }
    }

    /// What follows the results so far. `stopped` is the error that ended the run, if one did.
    pub fn ending(&self, run: &TestRun, stopped: Option<&Error>) -> String {
        match self.format {
            TestFormat::Text => self.unfired(run) + &self.summary(run),
            TestFormat::Json => json_ending(self.count, run.unfired()),
            TestFormat::Junit => self.suite.clone().finished(run, stopped, &self.unfired(run)),
        }
    }

    fn unfired(&self, run: &TestRun) -> String {
        let Some(rules) = run.unfired().filter(|rules| !rules.is_empty() && self.count > 0) else {
            return String::new();
        };
        let mut text = format!("\n{} fired in no test:\n", counted(rules.len(), "rule"));
        for rule in rules {
            _ = writeln!(text, "  {}:{}  {}", place(rule), rule.column(), visible(rule.text()));
        }
        text
    }

    fn summary(&self, run: &TestRun) -> String {
        let (count, failed, left) = (self.count, self.failed, run.remaining().len());
        if count + left == 0 {
            return "The program has no `test` statement, so nothing was tested.\n".to_owned();
        }
        let gap = if count > 0 { "\n" } else { "" };
        let end = match run.unfired() {
            _ if left > 0 => format!(", {left} not run. The run is incomplete."),
            Some([]) => ". Every rule fired.".to_owned(),
            _ => ".".to_owned(),
        };
        format!("{gap}{}: {} passed, {failed} failed{end}\n", counted(count + left, "test"), count - failed)
    }
}

fn place(statement: &Statement) -> String {
    format!("{}:{}", visible(statement.file()), statement.line())
}

fn as_text(result: &TestResult, reasons: &str) -> String {
    let name = visible(result.test().text());
    let Some(failure) = result.failure() else { return format!("ok      {name}\n") };
    let mut text = format!("FAILED  {name}  [{}]\n        {}\n", place(result.test()), visible(failure));
    for line in reasons.lines().filter(|line| !line.is_empty()) {
        text.extend(["        ", line, "\n"]);
    }
    text
}

#[derive(Serialize)]
struct JsonResult<'a> {
    name: &'a str,
    file: &'a str,
    line: usize,
    passed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Box<RawValue>>,
}

#[derive(Serialize)]
struct JsonEnding {
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    unfired: Option<Box<RawValue>>,
}

fn as_json(result: &TestResult, explanation: Option<&Explanation>) -> String {
    let test = result.test();
    Json::Spaced.text(&JsonResult {
        name: test.text(),
        file: test.file(),
        line: test.line(),
        passed: result.passed(),
        message: result.failure(),
        explanation: explanation.map(|why| Json::verbatim(why.to_json())),
    })
}

fn json_ending(count: usize, unfired: Option<&[Statement]>) -> String {
    let rule = |rule: &Statement| json!({ "text": rule.text(), "file": rule.file(), "line": rule.line(), "column": rule.column() });
    let unfired = unfired.map(|rules| Json::verbatim(Json::Compact.text(&Value::from_iter(rules.iter().map(rule)))));
    TESTS.ending(count == 0, &JsonEnding { complete: unfired.is_some(), unfired })
}
