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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Program, Search};

    #[test]
    fn a_limit_leaves_the_best_clash_so_far() {
        let program = Program::parse("type t = {1..3}. maybe p(t X). not p(t X). 1 <= |{p(2)}| <= 1. not q.").unwrap();
        let draft = Draft::default();
        crate::explain::no_model(&program.checked, &Search::default().job(), &draft).unwrap();
        let stopped = draft.after(Error::stopped(ErrorKind::TimeLimit, "")).unwrap();
        assert_eq!(stopped.stopped_by().map(Error::kind), Some(ErrorKind::TimeLimit));
        assert!(stopped.steps().len() == 2 && stopped.to_string().contains("was stopped"), "{stopped}");
    }
}
