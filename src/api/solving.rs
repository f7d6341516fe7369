//! Models and answers.

use std::sync::Arc;

use super::Program;
use crate::error::Error;
use crate::limits::with_deep_stack;
pub use crate::pipeline::{Grounder, Models, Search, Stage, Statistics};
use crate::pipeline::{Pipeline, Worker};
use crate::query;
pub use crate::query::{Answer, Answers, Verdict};
pub use crate::solve::{Atom, Model};
pub use crate::watch::{Monitor, Phase};

impl Program {
    /// Whether it has a `minimize` or `maximize` statement.
    pub fn has_objective(&self) -> bool {
        !self.checked.objectives.is_empty()
    }

    /// As [`Program::to_asp`], showing what the search shows and without the passes that it leaves out.
    pub fn to_asp_with(&self, search: &Search) -> Result<String, Error> {
        let (shown, job) = (self.predicates_named(&search.shown)?, search.job()?);
        with_deep_stack(|| Pipeline::new(&self.checked, &shown, &job).file())
    }

    /// Starts the search for models.
    pub fn solve(&self, search: &Search) -> Result<Models, Error> {
        Models::start(Arc::clone(&self.checked), self.predicates_named(&search.shown)?, search.models, search.job()?)
    }

    /// Answers a question, which is any L sentence, over all models.
    pub fn query(&self, question: &str, search: &Search) -> Result<Answers, Error> {
        let (program, question) = (Arc::clone(&self.checked), question.to_owned());
        Worker::run(search.job()?, move |job| query::answer(&program, &question, job))
    }
}
