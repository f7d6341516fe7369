//! Finds arithmetic over unlisted types and totals that cannot be shown to stay in range.

use super::Values;
use super::intervals::fits;
use super::narrowing::{Narrowing, Trust};
use crate::program::display::Wording;
use crate::program::{Formula, Head, Literal, Objective, Rule, Term, Total};
use crate::source::Span;

/// A term, total or objective whose value may leave the range of integers.
#[derive(Debug)]
pub struct Overflow {
    pub span: Span,
    /// As L spells it.
    pub text: String,
}

type Bounded = Result<(), Overflow>;

impl Values<'_> {
    /// The first. Without one, arithmetic that wraps gives the same models as arithmetic that does not.
    pub fn overflow(&self) -> Option<Overflow> {
        let mut narrowing = Narrowing::new(&self.program.vocabulary);
        narrowing.trust = Trust::None;
        let (rules, objectives) = (&self.program.rules, &self.program.objectives);
        let in_rules =
            rules.iter().try_for_each(|rule| narrowing.briefly(|narrowing| self.bound_rule(rule, narrowing)));
        in_rules.and_then(|()| objectives.iter().try_for_each(|it| self.bound_objective(it, &mut narrowing))).err()
    }

    fn bound_rule(&self, rule: &Rule, narrowing: &mut Narrowing<'_>) -> Bounded {
        self.bound_and_assume(&rule.body, narrowing)?;
        match &rule.head {
            Head::Require(sentence) => self.bound_sentence(sentence, narrowing),
            // An atom of a head gives its variables no values.
            Head::Sentence(sentence) => {
                let mut literals = Vec::new();
                sentence.for_each_literal(&mut |literal| literals.push(literal));
                literals.into_iter().try_for_each(|literal| self.bound_literal(literal, narrowing))
            }
            Head::Maybe(atom, span) => self.bound_terms(&atom.arguments, *span, narrowing),
            Head::Count(count) => {
                self.bound_terms([&count.lower, &count.upper], count.span, narrowing)?;
                narrowing.trust = Trust::AsSource;
                self.assume_atom(&count.atom, narrowing);
                narrowing.trust = Trust::None;
                self.bound_terms(&count.atom.arguments, count.atom_span, narrowing)
            }
        }
    }

    fn bound_objective(&self, objective: &Objective, narrowing: &mut Narrowing<'_>) -> Bounded {
        let constant = i64::from(objective.constant);
        let mut sum = (constant.min(0), constant.max(0));
        for (factor, total) in &objective.parts {
            self.bound_total(total, narrowing)?;
            let (low, high) = self.extent(total, narrowing).unwrap_or_default();
            let (one, other) = (low * i64::from(*factor), high * i64::from(*factor));
            sum = (sum.0.saturating_add(one.min(other).min(0)), sum.1.saturating_add(one.max(other).max(0)));
        }
        let text = || self.program.text(objective.span).to_owned();
        if fits(sum) { Ok(()) } else { Err(Overflow { span: objective.span, text: text() }) }
    }

    fn bound_sentence(&self, formula: &Formula, narrowing: &mut Narrowing<'_>) -> Bounded {
        narrowing.briefly(|narrowing| self.bound_and_assume(formula, narrowing))
    }

    fn bound_and_assume(&self, formula: &Formula, narrowing: &mut Narrowing<'_>) -> Bounded {
        self.assume(formula, narrowing);
        formula.conditions().into_iter().try_for_each(|condition| match condition {
            Formula::Literal(literal) => self.bound_literal(literal, narrowing),
            // An alternative matters only where those before it fail, which is how `where` gives values.
            Formula::Or(parts) => narrowing.briefly(|narrowing| {
                parts.iter().try_for_each(|part| match part {
                    Formula::Not(inner) => self.bound_and_assume(inner, narrowing),
                    Formula::Literal(_) | Formula::And(_) | Formula::Or(_) | Formula::Quantified(..) => {
                        self.bound_sentence(part, narrowing)
                    }
                })
            }),
            Formula::And(_) | Formula::Not(_) | Formula::Quantified(..) => {
                condition.parts().iter().try_for_each(|part| self.bound_sentence(part, narrowing))
            }
        })
    }

    fn bound_literal(&self, literal: &Literal, narrowing: &mut Narrowing<'_>) -> Bounded {
        literal.totals().iter().try_for_each(|total| self.bound_total(total, narrowing))?;
        narrowing.briefly(|narrowing| {
            self.measure(literal.totals(), narrowing);
            let result = self.bound_terms(literal.terms(), literal.span, narrowing);
            let whole = || Overflow { span: literal.span, text: Wording::new(narrowing.vocabulary).literal(literal) };
            result.map_err(|overflow| if literal.totals().is_empty() { overflow } else { whole() })
        })
    }

    fn bound_total(&self, total: &Total, narrowing: &mut Narrowing<'_>) -> Bounded {
        // The first term is worked out where the condition holds, and a default where it does not.
        self.bound_terms(total.terms().skip(1), total.span, narrowing)?;
        narrowing.briefly(|narrowing| {
            self.bound_and_assume(&total.condition, narrowing)?;
            self.bound_terms(total.terms().take(1), total.span, narrowing)
        })?;
        match self.extent(total, narrowing).is_none_or(fits) {
            true => Ok(()),
            false => Err(Overflow { span: total.span, text: Wording::new(narrowing.vocabulary).total(total) }),
        }
    }

    fn bound_terms<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
        span: Span,
        narrowing: &Narrowing<'_>,
    ) -> Bounded {
        match terms.into_iter().find(|term| narrowing.may_overflow(term)) {
            Some(term) => Err(Overflow { span, text: Wording::new(&self.program.vocabulary).term(term) }),
            None => Ok(()),
        }
    }
}
