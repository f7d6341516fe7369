//! Reasons.

use std::sync::Arc;

use super::Program;
use crate::error::Error;
use crate::explain;
pub use crate::explain::{Explanation, Reason, Step};
use crate::solve::{Search, Worker};

impl Program {
    /// Says why an atom without variables holds, why it does not, or why there is no model.
    pub fn explain(&self, atom: &str, search: &Search) -> Result<Explanation, Error> {
        let (program, atom) = (Arc::clone(&self.checked), atom.to_owned());
        Worker::run(search.job(), move |job| explain::atom(&program, &atom, job))
    }

    /// Says why there is no model. Nothing if there is one.
    pub fn explain_no_model(&self, search: &Search) -> Result<Option<Explanation>, Error> {
        let program = Arc::clone(&self.checked);
        Worker::run(search.job(), move |job| explain::no_model(&program, job))
    }
}
