//! The library's way in: sources and options to a checked program.

use std::sync::Arc;

use super::options::{Options, diagnose};
use crate::diagnostic::{Code, Diagnostic, Problem, nearest};
use crate::error::Error;
use crate::program::display::Wording;
use crate::program::{self, PredicateId};
use crate::source::Source;
use crate::syntax::Known;

/// A program that has been checked. It is cheap to clone, and can be shared between threads.
#[derive(Clone)]
pub struct Program {
    pub(crate) checked: Arc<program::Program>,
    warnings: Arc<[Diagnostic]>,
}

impl Program {
    /// Checks one text, with the default options.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::new([Source::new("program.l", text)], &Options::default())
    }

    /// Checks several sources as one program, in order.
    pub fn new(sources: impl IntoIterator<Item = Source>, options: &Options) -> Result<Self, Error> {
        let (checker, diagnostics) = diagnose(sources.into_iter().collect(), options, Known::default());
        if !checker.problems.is_empty() || (options.deny_warnings && !diagnostics.is_empty()) {
            return Err(Error::invalid(diagnostics));
        }
        Ok(Self { checked: Arc::new(checker.program), warnings: diagnostics.into() })
    }

    /// All that it was made from: the given sources, then the included files, the tables and any added facts.
    pub fn sources(&self) -> &[Source] {
        &self.checked.sources
    }

    /// The warnings, in the order of the text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The predicates that `p` or `p/2` pick, in the order of the program. All of them, if none is named.
    pub(crate) fn predicates_named(
        &self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<PredicateId>, Error> {
        let vocabulary = &self.checked.vocabulary;
        let mut picked = Vec::new();
        for pattern in names {
            let pattern = pattern.as_ref().trim();
            let (name, arity) = pattern.split_once('/').map_or((pattern, None), |(name, arity)| (name, Some(arity)));
            let named: Vec<_> =
                self.checked.predicate_ids().filter(|&id| *vocabulary.predicate(id).name == *name).collect();
            let known = picked.len();
            picked.extend(
                named
                    .iter()
                    .filter(|&&id| arity.is_none_or(|arity| arity.parse() == Ok(vocabulary.predicate(id).arity))),
            );
            if picked.len() == known {
                let meant = named.first().map(|&id| Wording::new(vocabulary).signature(id));
                let meant =
                    meant.as_deref().or_else(|| nearest(name, vocabulary.predicates.iter().map(|known| &*known.name)));
                let problem =
                    Problem::unplaced(Code::UnknownPredicate, format!("the program never mentions `{pattern}`"));
                return Err(Error::from_problem(
                    problem.help("name one predicate, as `p` or `p/2`").suggest(meant),
                    &[],
                ));
            }
        }
        picked.sort_unstable();
        picked.dedup();
        Ok(if picked.is_empty() { self.checked.predicate_ids().collect() } else { picked })
    }
}

/// Writes the checked program for people, in a layout that may change.
impl std::fmt::Display for Program {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        crate::limits::with_deep_stack(|| self.checked.fmt(out))
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Program").field("sources", &self.checked.sources).finish_non_exhaustive()
    }
}
