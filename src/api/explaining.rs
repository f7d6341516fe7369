//! Reasons.

use std::sync::Arc;

use super::Program;
use crate::error::Error;
use crate::explain::{self, Draft};
pub use crate::explain::{Explanation, Reason, Step};
use crate::pipeline::{Search, Worker};

impl Program {
    /// Says why an atom without variables holds, why it does not, or why there is no model.
    pub fn explain(&self, atom: &str, search: &Search) -> Result<Explanation, Error> {
        let (program, atom, draft) = (Arc::clone(&self.checked), atom.to_owned(), Draft::default());
        let shared = draft.clone();
        let work = move |job: &_| explain::atom(&program, &explain::asked_atom(&program, &atom)?, job, &shared);
        let explanation = Worker::run(search.job()?, work).or_else(|error| draft.after(error))?;
        Ok(explanation.with_warnings(self.warnings()))
    }

    /// Says why there is no model. Nothing if there is one.
    pub fn explain_no_model(&self, search: &Search) -> Result<Option<Explanation>, Error> {
        let (program, draft) = (Arc::clone(&self.checked), Draft::default());
        let shared = draft.clone();
        let explanation = Worker::run(search.job()?, move |job| explain::no_model(&program, job, &shared));
        let explanation = explanation.or_else(|error| draft.after(error).map(Some))?;
        Ok(explanation.map(|explanation| explanation.with_warnings(self.warnings())))
    }
}
