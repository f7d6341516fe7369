//! Terms that are linear in their totals.

use super::{Operator, Term, Total};

/// A term as totals with their factors, and the rest with whether each is subtracted.
#[derive(Default)]
pub struct Combination<'a> {
    pub totals: Vec<(i32, &'a Total)>,
    pub rest: Vec<(Term, bool)>,
}

impl<'a> Combination<'a> {
    /// Adds a term times a factor. Nothing if it is not linear in the totals.
    pub fn add(&mut self, term: &Term, factor: i32, totals: &'a [Total]) -> Option<()> {
        let total_of = |variable| totals.iter().find(|total| total.result == variable);
        let mut summands = Vec::new();
        term.summands(false, &mut summands);
        for (term, is_subtracted) in summands {
            let factor = if is_subtracted { -factor } else { factor };
            if let Some(total) = term.variable().and_then(total_of) {
                self.totals.push((factor, total));
            } else if term.variables().into_iter().all(|variable| total_of(variable).is_none()) {
                let scaled = Term::Arithmetic(
                    Box::new(term.clone()),
                    [(Operator::Multiply, Term::integer(factor.abs()))].into(),
                );
                let scaled = if factor.abs() == 1 {
                    term.clone()
                } else if term.value().is_some() {
                    Term::Value(scaled.evaluate(&|_| None).ok()?)
                } else {
                    scaled
                };
                if scaled != Term::integer(0) {
                    self.rest.push((scaled, factor < 0));
                }
            } else {
                let Term::Arithmetic(first, rest) = term else { return None };
                let factors = rest
                    .iter()
                    .map(|(operator, term)| (*operator == Operator::Multiply).then_some(term))
                    .chain([Some(&**first)]);
                let (numbers, others): (Vec<_>, Vec<_>) =
                    factors.collect::<Option<Vec<_>>>()?.into_iter().partition(|term| term.value().is_some());
                let [only] = others[..] else { return None };
                self.add(
                    only,
                    numbers.into_iter().try_fold(factor, |product, term| {
                        Operator::Multiply.apply(product, term.value()?.as_integer()?).ok()
                    })?,
                    totals,
                )?;
            }
        }
        Some(())
    }
}
