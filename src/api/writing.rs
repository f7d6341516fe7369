//! The program as a file for any clingo.

use super::Program;
use crate::error::Error;
use crate::limits::with_deep_stack;
use crate::translate::{self, Thresholds};

impl Program {
    /// The program in clingo's language, with the user's predicates shown and helpers hidden.
    pub fn to_asp(&self) -> Result<String, Error> {
        self.to_asp_showing(std::iter::empty::<&str>())
    }

    /// The same, showing only these predicates, each given as `p` or `p/2`. An empty list shows all.
    pub fn to_asp_showing(&self, predicates: impl IntoIterator<Item = impl AsRef<str>>) -> Result<String, Error> {
        let shown = self.predicates_named(predicates)?;
        with_deep_stack(|| {
            let lowered = translate::open_program(&self.checked, &Thresholds::default());
            let lowered = lowered.map_err(|problem| Error::from_problem(problem, &self.checked.sources))?;
            Ok(translate::file(&self.checked, &lowered, &shown))
        })
    }
}

/// Compiles L text to clingo's language, with the default options.
pub fn compile(text: &str) -> Result<String, Error> {
    Program::parse(text)?.to_asp()
}
