//! The program as a file for any clingo.

use super::Program;
use crate::error::Error;
use crate::limits::with_deep_stack;
use crate::translate::written::written;
use crate::translate::{self, Thresholds};

impl Program {
    /// The program in clingo's language, with the user's predicates shown and helpers hidden.
    ///
    /// It fails where clingo could not be trusted with the program, as for a sum that may overflow.
    pub fn to_asp(&self) -> Result<String, Error> {
        self.to_asp_showing(std::iter::empty::<&str>())
    }

    /// The same, showing only these predicates, each given as `p` or `p/2`. An empty list shows all.
    pub fn to_asp_showing(&self, predicates: impl IntoIterator<Item = impl AsRef<str>>) -> Result<String, Error> {
        let shown = self.predicates_named(predicates)?;
        with_deep_stack(|| {
            written(&self.checked, &Thresholds::default())
                .and_then(|written| translate::file(&self.checked, &written, &shown))
                .map_err(|problem| Error::from_problem(problem, &self.checked.sources))
        })
    }
}

/// Compiles L text to clingo's language, with the default options.
pub fn compile(text: &str) -> Result<String, Error> {
    Program::parse(text)?.to_asp()
}
