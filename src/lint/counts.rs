//! Cardinality constraints that count nothing, or cannot be met.

use super::Linter;
use super::possibility::may_compare;
use crate::analysis::values::Narrowing;
use crate::diagnostic::words::{counted, shortened};
use crate::diagnostic::{Code, Problem};
use crate::program::search::Outcome;
use crate::program::{Count, Head, Relation, Rule, Term};
use crate::source::Span;

impl Linter<'_> {
    pub(super) fn count(&mut self, rule: &Rule) {
        let count = match &rule.head {
            Head::Count(count) => count,
            Head::Sentence(_) | Head::Maybe(..) | Head::Require(_) => return,
        };
        let types = Narrowing::new(&self.program.vocabulary);
        // A predicate that nothing states has been reported as such.
        if let Some(why) = self.mismatch(&count.atom, &types) {
            let problem = self.with_spelling(&count.atom, count.atom_span);
            self.problems.push(problem.unwrap_or_else(|| {
                self.count_of_nothing(count.atom_span).help(format!("{why}; is a `maybe` missing?"))
            }));
        } else if let Some(why) = self.unmet(count, &types) {
            let problem = Problem::new(Code::CountNeverMet, count.span, "this cardinality constraint can never be met");
            self.problems.push(problem.help(why));
        }
    }

    pub(super) fn count_of_nothing(&self, span: Span) -> Problem {
        let atom = self.quote(span);
        Problem::new(Code::CountOfNothing, span, format!("this counts `{atom}`, which nothing makes true")).help(
            format!(
                "a cardinality constraint only checks; to let atoms be chosen, add a `maybe` statement: `maybe {atom}.`"
            ),
        )
    }

    fn unmet(&self, count: &Count, types: &Narrowing<'_>) -> Option<String> {
        let never_at_most = |left: &Term, right: &Term| {
            let outcome = self
                .budget
                .search(&[left, right], types, |cell| may_compare(left, Relation::AtMost, right, cell) == Some(true));
            matches!(outcome, Outcome::Absent)
        };
        let [lower, upper] = [&count.lower, &count.upper].map(|bound| shortened(self.wording.term(bound)));
        let most = i32::try_from(self.program.vocabulary.combinations(&count.counted)).unwrap_or(i32::MAX);
        if never_at_most(&count.lower, &count.upper) {
            Some(format!("its lower bound `{lower}` is above its upper bound `{upper}`; write the lower one first"))
        } else if never_at_most(&Term::integer(0), &count.upper) {
            Some(format!("its upper bound `{upper}` is negative; raise it"))
        } else if never_at_most(&count.lower, &Term::integer(most)) {
            let fixed = count.atom.variables().into_iter().find(|variable| !count.counted.contains(variable));
            let hint = fixed.map_or_else(
                || "lower the bound, or widen the types".to_owned(),
                |variable| {
                    format!(
                        "`{}` also stands outside the bars, so it is fixed and not counted over",
                        self.wording.variable(variable)
                    )
                },
            );
            Some(format!("it needs `{lower}`, but counts at most {}; {hint}", counted(most, "atom")))
        } else {
            None
        }
    }
}
