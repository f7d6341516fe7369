//! All the sentences and atoms of a program, whichever kind of statement holds them.

use super::{Atom, Formula, Program};
use crate::source::Span;

impl Program {
    /// The conditions of objectives, tests and descriptions, each with its statement.
    pub fn sentences_beside_rules(&self) -> impl Iterator<Item = (&Formula, Span)> {
        let totals =
            self.objectives.iter().flat_map(|it| it.parts.iter().map(|(_, total)| (&total.condition, it.span)));
        let tests = self.tests.iter().filter_map(|test| Some((test.expected.as_ref()?, test.span)));
        totals.chain(tests).chain(self.descriptions.iter().map(|it| (&it.condition, it.span)))
    }

    /// Visits the atoms of all rules, and those of the other statements' conditions.
    pub fn for_each_atom<'a>(&'a self, visit: &mut impl FnMut(&'a Atom, Span)) {
        self.rules.iter().for_each(|rule| rule.for_each_atom(visit));
        for (sentence, _) in self.sentences_beside_rules() {
            sentence.for_each_atom(visit);
        }
    }
}
