//! The instances of a difference.

use super::{Run, Stop};
use crate::ground::plan;
use crate::ground::program::{Difference, Values};
use crate::ground::rules::{FALSE, Lit, TRUE};
use crate::rules::Limit;

impl Run<'_> {
    /// A literal that holds where the difference does.
    pub(super) fn difference(&mut self, planned: &plan::Difference) -> Result<Lit, Stop> {
        let integers = planned
            .sides
            .each_ref()
            .map(|(column, key)| self.store.integers[column].as_ref()?.get(&self.frame.row(key).ok()?).copied());
        let [first, second, between] = planned.limits.each_ref().map(|limits| self.within(limits));
        let ([Some(one), Some(other)], Some(first), Some(second), Some(between)) =
            (integers, first?, second?, between?)
        else {
            return Ok(FALSE);
        };
        let (least, most) = self.store.output.range([one, other]);
        if between.low.max(least) > between.high.min(most) {
            return Ok(FALSE);
        } else if self.store.is_growing {
            return Ok(TRUE);
        }
        let (atom, origin) = (self.store.output.rules.atom(), self.origin);
        self.store.output.differences.push(Difference {
            atom,
            integers: [one, other],
            own: [first, second],
            between,
            origin,
        });
        Ok(atom)
    }

    /// Nothing where a limit is undefined.
    fn within(&self, limits: &[Limit]) -> Result<Option<Values>, Stop> {
        let mut values = Values::ALL;
        for (relation, term) in limits {
            // Its summands are added in 64 bits, since moving them to one side may take them out of range.
            let (mut summands, mut number) = (Vec::new(), 0);
            term.summands(false, &mut summands);
            for (summand, is_subtracted) in summands {
                let value = self.defined(self.frame.value(summand), [summand])?;
                let Some(value) = value.and_then(|value| value.as_integer()) else { return Ok(None) };
                number += i64::from(value) * if is_subtracted { -1 } else { 1 };
            }
            values.limit(*relation, number);
        }
        Ok(Some(values))
    }
}
