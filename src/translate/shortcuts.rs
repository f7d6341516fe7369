//! The two passes that work on formulas, and so run during translation. Each replaces a formula by an equivalent one,
//! and keeps the models, how often each comes, and the optimum, also when facts are added.

use super::Translator;
use crate::program::{Claim, Formula, Literal, Measure, Quantifier, Relation};
use crate::record::Method;

impl Translator<'_> {
    /// `split-alternatives`: the disjunctive normal form, for alternatives that only compare. `and` distributes over
    /// `or` in a body, and a helper for those would be worked out for all pairs of values.
    ///
    /// `p if q(X, Y) and (X < Y or X > 9).` becomes `p if q(X, Y) and X < Y.` and `p if q(X, Y) and X > 9.`
    pub(super) fn split_alternatives(&mut self, formula: Formula) -> Vec<Formula> {
        let cases = || formula.conditions().into_iter().map(picks);
        let count = cases().fold(1_u64, |count, picks| count.saturating_mul(picks.len() as u64));
        if !self.tuning.allows(Method::SplitAlternatives) || count < 2 || count > self.tuning.split_alternatives {
            return vec![formula];
        }
        self.program.record.note(Method::SplitAlternatives);
        let cases = cases().fold(vec![Vec::new()], |cases: Vec<Vec<Formula>>, picks| {
            cases.iter().flat_map(|case| picks.chunks(1).map(|pick| [&case[..], pick].concat())).collect()
        });
        cases.into_iter().map(Formula::And).collect()
    }

    /// `empty-count`: an anti-join. A count is 0 just where its condition has no instance, and the first instance
    /// settles that. Such a count is never on a loop. This gives the sentence that there is an instance.
    ///
    /// `|{p(t X)}| = 0` becomes `not p(some t)`.
    pub(super) fn empty_count(&self, literal: &Literal) -> Option<Formula> {
        let Claim::Measured(measured) = &literal.claim else { return None };
        let ([total], (left, relation, right)) = (&measured.totals[..], &measured.comparison) else { return None };
        let relation = if literal.negated { relation.opposite() } else { *relation };
        let says_none = matches!(
            (&total.measure, relation, right.value()?.as_integer()?),
            (Measure::Count(_), Relation::Equal | Relation::AtMost, 0) | (Measure::Count(_), Relation::Less, 1)
        );
        if !says_none || left.variable() != Some(total.result) || !self.tuning.allows(Method::EmptyCount) {
            return None;
        }
        self.has_emptied_a_count.set(true);
        Some(Formula::quantified(Quantifier::Some, total.locals.clone(), total.condition.clone()))
    }
}

/// The alternatives of a condition, if they only compare; or else the condition.
fn picks(condition: &Formula) -> &[Formula] {
    let compares = |part: &Formula| part.literal().is_some_and(|literal| literal.atom().is_none());
    match condition {
        Formula::Or(parts) if parts.len() > 1 && parts.iter().flat_map(Formula::conditions).all(compares) => parts,
        _ => std::slice::from_ref(condition),
    }
}
