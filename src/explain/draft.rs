//! The best explanation so far, for when a limit stops the work.

use std::sync::{Arc, Mutex, PoisonError};

use super::explanation::Explanation;
use crate::error::{Error, ErrorKind};

/// Clones share their state.
#[derive(Clone, Default)]
pub struct Draft(Arc<Mutex<Option<Explanation>>>);

impl Draft {
    pub(super) fn keep(&self, explanation: Explanation) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(explanation);
    }

    /// What stands in for the result of work that ended in this error.
    pub fn after(&self, error: Error) -> Result<Explanation, Error> {
        let is_limit = matches!(error.kind(), ErrorKind::TimeLimit | ErrorKind::Cancelled | ErrorKind::OutOfResources);
        match self.0.lock().unwrap_or_else(PoisonError::into_inner).take().filter(|_| is_limit) {
            Some(mut explanation) => {
                explanation.stop = Some(error);
                Ok(explanation)
            }
            None => Err(error),
        }
    }
}
