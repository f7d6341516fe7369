//! The library's one error type.

use std::fmt;

use crate::diagnostic::{Diagnostic, Problem};
use crate::source::Source;

/// Why a call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A fault in the program, a file or an option. The diagnostics say which.
    Invalid,
    /// The time limit ran out.
    TimeLimit,
    /// The caller cancelled the work.
    Cancelled,
    /// The solver ran out of memory or of threads.
    OutOfResources,
    /// The solver failed in another way, which is a bug in l2asp.
    Internal,
}

/// A failure, with the diagnostics that explain it.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
    detail: String,
}

impl Error {
    pub(crate) fn invalid(diagnostics: Vec<Diagnostic>) -> Self {
        Self { kind: ErrorKind::Invalid, diagnostics, detail: String::new() }
    }

    pub(crate) fn from_problem(problem: Problem, sources: &[Source]) -> Self {
        Self::invalid(vec![Diagnostic::new(problem, sources)])
    }

    pub(crate) fn stopped(kind: ErrorKind, detail: impl Into<String>) -> Self {
        Self { kind, diagnostics: Vec::new(), detail: detail.into() }
    }

    /// Why the call failed.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The faults, in the order of the text. Empty unless the kind is [`ErrorKind::Invalid`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.detail)?;
        out.write_str(&crate::diagnostic::words::joined(&self.diagnostics, "\n"))
    }
}

impl std::error::Error for Error {}
