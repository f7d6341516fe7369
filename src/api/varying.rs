//! What other facts would give: minimal changes, and tests.

use std::sync::Arc;

use super::Program;
use crate::error::Error;
use crate::pipeline::Search;
pub use crate::testing::{Statement, TestResult, TestRun};
pub use crate::whatif::{ChangeSet, ChangeSets, WhatIf};
use crate::{testing, whatif};

impl Program {
    /// Starts the search for the minimal changes to the facts after which a goal holds in some model. Objectives play
    /// no part. [`Search::models`] limits the number of answers.
    pub fn whatif(&self, request: &WhatIf, search: &Search) -> Result<ChangeSets, Error> {
        let picked = |names: &[String]| if names.is_empty() { Ok(Vec::new()) } else { self.predicates_named(names) };
        let named = whatif::Named { added: picked(&request.added)?, removed: picked(&request.removed)? };
        whatif::start(Arc::clone(&self.checked), request.clone(), named, search.models, search.job()?)
    }

    /// Starts to run the `test` statements. The time limit covers them all together.
    pub fn test(&self, search: &Search) -> Result<TestRun, Error> {
        testing::start(Arc::clone(&self.checked), search.job()?)
    }
}
