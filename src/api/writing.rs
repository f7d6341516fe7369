//! The program as a file for any clingo.

use super::Program;
use crate::error::Error;
use crate::limits::with_deep_stack;
use crate::tuning::Tuning;
use crate::write;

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
        let (violations, mut record) = Default::default();
        with_deep_stack(|| write::file(&self.checked, &violations, &shown, &Tuning::default(), &mut record, &|_| ()))
            .map_err(|problem| Error::from_problem(problem, &self.checked.sources))
    }
}

/// Compiles L text to clingo's language, with the default options.
pub fn compile(text: &str) -> Result<String, Error> {
    Program::parse(text)?.to_asp()
}
