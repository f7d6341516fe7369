//! What running the tests gives.

use std::collections::VecDeque;
use std::fmt;

use crate::error::Error;
use crate::explain::Explanation;
use crate::pipeline::Feed;
use crate::program::Program;
use crate::source::Span;

/// What the run tells its reader.
pub(super) enum Message {
    /// That of the next test.
    Result(Option<Box<Failure>>),
    /// It comes last.
    Unfired(Vec<Statement>),
}

#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub reason: String,
    pub explanation: Option<Explanation>,
}

/// A test or a rule, and where it starts.
#[derive(Clone, Debug)]
pub struct Statement {
    text: String,
    file: String,
    line: usize,
    column: usize,
}

impl Statement {
    pub(super) fn new(program: &Program, span: Span, text: String) -> Self {
        let (source, start) = (program.source(span), span.start as usize);
        Self { text, file: source.name().to_owned(), line: source.line(start), column: source.column(start) }
    }

    pub(super) fn quoting(program: &Program, span: Span) -> Self {
        Self::new(program, span, program.text(span).lines().map(str::trim).collect::<Vec<_>>().join(" "))
    }

    /// A test's name, or a rule's text on one line.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The name of its source.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// Counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// In characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

/// How one test went.
#[derive(Clone, Debug)]
pub struct TestResult {
    test: Statement,
    failure: Option<Box<Failure>>,
}

impl TestResult {
    /// The test's name and place.
    pub fn test(&self) -> &Statement {
        &self.test
    }

    /// Whether the changed program is as the test expects.
    pub fn passed(&self) -> bool {
        self.failure.is_none()
    }

    /// For a test that failed: what it expected and what it met, in one line.
    pub fn failure(&self) -> Option<&str> {
        Some(&self.failure.as_ref()?.reason)
    }

    /// For a test whose sentence failed: why it fails in one model, or why there is no model.
    pub fn explanation(&self) -> Option<&Explanation> {
        self.failure.as_ref()?.explanation.as_ref()
    }
}

/// The results of a program's tests, in the order of the text. The run stops when the stream is dropped.
/// An error is the last item, and belongs to the first of the [remaining](TestRun::remaining) tests.
pub struct TestRun {
    remaining: VecDeque<Statement>,
    unfired: Option<Vec<Statement>>,
    feed: Feed<Message>,
}

impl TestRun {
    pub(super) fn new(tests: VecDeque<Statement>, feed: Feed<Message>) -> Self {
        Self { remaining: tests, unfired: None, feed }
    }

    /// The tests that have no result yet.
    pub fn remaining(&self) -> impl ExactSizeIterator<Item = &Statement> {
        self.remaining.iter()
    }

    /// The rules whose conditions held in no test, once the stream has ended without an error.
    pub fn unfired(&self) -> Option<&[Statement]> {
        self.unfired.as_deref()
    }
}

impl Iterator for TestRun {
    type Item = Result<TestResult, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.feed.next()? {
            Ok(Message::Result(failure)) => Some(Ok(TestResult { test: self.remaining.pop_front()?, failure })),
            Ok(Message::Unfired(rules)) => {
                self.unfired = Some(rules);
                self.next()
            }
            Err(error) => Some(Err(error)),
        }
    }
}

impl std::iter::FusedIterator for TestRun {}

impl fmt::Debug for TestRun {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("TestRun").field("remaining", &self.remaining.len()).finish_non_exhaustive()
    }
}
