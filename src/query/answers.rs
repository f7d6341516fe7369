//! What a query gives.

use std::fmt;
use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::value::Value;

/// In how many of a program's models something holds. `Display` gives the word that JSON uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// In every model, of which there is at least one.
    Always,
    /// In some models, but not in all.
    Sometimes,
    /// In none of the models.
    Never,
    /// The program has no model.
    NoModel,
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Always => "always",
            Self::Sometimes => "sometimes",
            Self::Never => "never",
            Self::NoModel => "no-model",
        })
    }
}

/// The answers to a question.
#[derive(Clone, Debug)]
pub struct Answers {
    pub(super) verdict: Verdict,
    pub(super) variables: Arc<[String]>,
    pub(super) answers: Vec<Answer>,
    pub(super) warnings: Vec<Diagnostic>,
}

impl Answers {
    /// The best that any answer holds.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The question's variables, in its order.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = &str> {
        self.variables.iter().map(String::as_str)
    }

    /// Each binding under which the question holds in some model, sorted by its values.
    /// A question without variables has one at most.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Answer> {
        self.answers.iter()
    }

    /// The warnings that the question drew.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// Values for a question's variables.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(super) variables: Arc<[String]>,
    pub(super) values: Vec<Value>,
    pub(super) holds: Verdict,
}

impl Answer {
    /// Each variable with its value, in the order of the question.
    pub fn bindings(&self) -> impl ExactSizeIterator<Item = (&str, &Value)> {
        self.variables.iter().map(String::as_str).zip(&self.values)
    }

    /// [`Verdict::Always`] or [`Verdict::Sometimes`].
    pub fn holds(&self) -> Verdict {
        self.holds
    }
}
