//! Works out counts, sums, `min` and `max`.

use rustc_hash::FxHashSet;

use super::bindings::{Bindings, Row};
use super::evaluator::{Evaluator, WORTH_KEEPING};
use super::exact::Exact;
use super::goal::{Goal, Valuation};
use super::view::Interpretation;
use crate::error::Error;
use crate::program::{Extreme, Measure, Measured, Total};
use crate::value::Value;

impl<'a, T: Interpretation> Evaluator<'a, T> {
    pub(super) fn sides(&mut self, measured: &'a Measured, valuation: Valuation) -> Result<[Option<Exact>; 2], Error> {
        let mut results = Vec::with_capacity(measured.totals.len());
        for total in &measured.totals {
            results.extend(self.total(total, valuation)?.map(|value| (total.result, value)));
        }
        Ok(self.bindings.sides(&measured.comparison, &results))
    }

    /// Nothing where it is undefined.
    pub fn total(&mut self, total: &'a Total, valuation: Valuation) -> Result<Option<Exact>, Error> {
        let (condition, before) = (Goal::within(total, valuation), self.work);
        if let Some(value) = self.totals.get(condition, &self.bindings) {
            return Ok(value);
        }
        let (mut sum, mut best, order) = (0_i128, None, &self.rule_base.vocabulary.order);
        self.for_each_element(total, valuation, &mut |_, element| match &total.measure {
            Measure::Count(_) | Measure::Sum(_) => sum += i128::from(element.as_integer().unwrap_or_default()),
            Measure::Extreme { extreme, .. } => {
                let beats = |best: &Value| {
                    order.compare(&element, best).is_some_and(|it| it.is_lt() == (*extreme == Extreme::Min))
                };
                if best.as_ref().is_none_or(beats) {
                    best = Some(element);
                }
            }
        })?;
        let value = match &total.measure {
            Measure::Count(_) | Measure::Sum(_) => Some(Exact::integer(sum)),
            Measure::Extreme { default, .. } => {
                best.or_else(|| self.bindings.value(default.as_ref()?)).map(Exact::Value)
            }
        };
        if self.work - before > WORTH_KEEPING && condition.valuation == Valuation::Model {
            self.totals.keep(condition, total.terms(), &self.bindings, value.clone());
        }
        Ok(value)
    }

    /// Visits each value that goes into a total, while its local variables have theirs. An atom counts as 1.
    pub fn for_each_element(
        &mut self,
        total: &'a Total,
        valuation: Valuation,
        visit: &mut dyn FnMut(&Bindings<'a>, Value),
    ) -> Result<(), Error> {
        if self.rule_base.vocabulary.lack_values(&total.locals) {
            return Ok(());
        }
        let mut optional = Vec::new();
        if let Measure::Count(atom) = &total.measure
            && total.condition.parts().len() > 1
        {
            let counted = atom.variables();
            optional.extend(total.locals.iter().filter(|local| !counted.contains(local)));
        }
        let mut seen = FxHashSet::<Row>::default();
        self.solve_with_optional(&[Goal::within(total, valuation)], &total.locals, &optional, &mut |this| {
            let bindings = &this.bindings;
            let locals = || total.locals.iter().map(|&local| bindings.get(local).cloned()).collect();
            let (identity, element) = match &total.measure {
                Measure::Count(atom) => (bindings.row(&atom.arguments), Some(Value::Integer(1))),
                Measure::Sum(term) => (locals(), bindings.value(term).filter(|value| value.as_integer().is_some())),
                Measure::Extreme { term, .. } => (locals(), bindings.value(term)),
            };
            if let Some((identity, element)) = identity.zip(element)
                && seen.insert(identity)
            {
                visit(bindings, element);
            }
            Ok(false)
        })?;
        Ok(())
    }
}
