//! Test results as JUnit's XML.

use std::fmt::Write;

use super::visible;
use crate::api::{Statement, TestResult, TestRun};
use crate::error::Error;

#[derive(Clone, Debug, Default)]
pub struct Suite {
    cases: String,
    tests: usize,
    failures: usize,
    errors: usize,
}

// Writing to a string cannot fail.
impl Suite {
    pub fn add(&mut self, result: &TestResult, reasons: &str) {
        self.failures += usize::from(!result.passed());
        let failure = result.failure().map(|message| {
            let message = escaped(message);
            format!("<failure message=\"{message}\">{message}\n{}</failure>", escaped_lines(reasons))
        });
        self.case(result.test(), failure);
    }

    /// A test without a result counts as an error, so that a stopped run does not pass.
    pub fn finished(mut self, run: &TestRun, stopped: Option<&Error>, remarks: &str) -> String {
        let mut reason = stopped
            .map(|error| error.diagnostics().first().map_or(error.to_string(), |first| first.message().to_owned()));
        for test in run.remaining() {
            self.errors += 1;
            let message = reason.take().unwrap_or_else(|| "the run stopped before this test".to_owned());
            self.case(test, Some(format!("<error message=\"{}\"/>", escaped(&message))));
        }
        if !remarks.is_empty() {
            _ = writeln!(self.cases, "    <system-out>{}</system-out>", escaped_lines(remarks.trim_start()));
        }
        self.document()
    }

    /// For a run whose tests are not known.
    pub fn stopped() -> String {
        let case = "    <testcase name=\"all tests\" classname=\"l2asp\"><error message=\"the run was stopped\"/></testcase>\n";
        Self { cases: case.to_owned(), tests: 1, failures: 0, errors: 1 }.document()
    }

    fn case(&mut self, test: &Statement, content: Option<String>) {
        self.tests += 1;
        let (name, file, line) = (escaped(test.text()), escaped(test.file()), test.line());
        let end = content.map_or("/>".to_owned(), |content| format!(">\n      {content}\n    </testcase>"));
        _ = writeln!(
            self.cases,
            "    <testcase name=\"{name}\" classname=\"{file}\" file=\"{file}\" line=\"{line}\"{end}"
        );
    }

    fn document(self) -> String {
        let Self { cases, tests, failures, errors } = self;
        let totals = format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\"");
        let suite = format!("  <testsuite name=\"l2asp\" {totals}>\n{cases}  </testsuite>");
        format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n{suite}\n</testsuites>\n")
    }
}

/// XML has no way to write most control characters, nor these two.
fn escaped(text: &str) -> String {
    quick_xml::escape::escape(visible(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")).into_owned()
}

fn escaped_lines(text: &str) -> String {
    text.lines().map(|line| escaped(line) + "\n").collect()
}
