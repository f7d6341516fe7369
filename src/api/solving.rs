//! Models and answers.

use std::sync::Arc;

use super::Program;
use crate::error::Error;
use crate::query;
pub use crate::query::{Answer, Answers, Verdict};
use crate::solve::Worker;
pub use crate::solve::{Atom, Model, Models, Search, Statistics};
pub use crate::watch::{Monitor, Phase};

impl Program {
    /// Whether it has a `minimize` or `maximize` statement.
    pub fn has_objective(&self) -> bool {
        !self.checked.objectives.is_empty()
    }

    /// Starts the search for models.
    pub fn solve(&self, search: &Search) -> Result<Models, Error> {
        Models::start(Arc::clone(&self.checked), self.predicates_named(&search.shown)?, search.models, search.job())
    }

    /// Answers a question, which is any L sentence, over all models.
    pub fn query(&self, question: &str, search: &Search) -> Result<Answers, Error> {
        let (program, question) = (Arc::clone(&self.checked), question.to_owned());
        Worker::run(search.job(), move |job| query::answer(&program, &question, job))
    }
}
