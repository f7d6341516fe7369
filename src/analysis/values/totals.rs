//! What a total can come to.

use super::Values;
use super::intervals::{self, Interval};
use super::narrowing::{Narrowing, Trust};
use super::outline;
use super::sizes::scaled;
use crate::program::{Measure, Set, Term, Total};

impl Values<'_> {
    /// Narrows the totals' results. False if nothing may be concluded from them, since one might wrap.
    pub fn measure(&self, totals: &[Total], narrowing: &mut Narrowing<'_>) -> bool {
        let mut is_trusted = true;
        for total in totals {
            let values = match &total.measure {
                Measure::Count(_) | Measure::Sum(_) => {
                    let extent = self.extent(total, narrowing).unwrap_or_default();
                    is_trusted &= narrowing.trust == Trust::Full || intervals::fits(extent);
                    intervals::members(extent)
                }
                Measure::Extreme { term, default, .. } => self.candidates(total, term, default.as_ref(), narrowing),
            };
            narrowing.restrict(total.result, &values);
        }
        is_trusted
    }

    /// Bounds a total, and each partial sum on the way to it. Nothing if it is never an integer.
    pub fn extent(&self, total: &Total, narrowing: &mut Narrowing<'_>) -> Option<Interval> {
        let (wanted, weight) = match &total.measure {
            Measure::Count(atom) => {
                (atom.variables().into_iter().filter(|id| total.locals.contains(id)).collect(), &Term::integer(1))
            }
            Measure::Sum(term) => (total.locals.clone(), term),
            Measure::Extreme { term, default, .. } => {
                let (low, high) = self.candidates(total, term, default.as_ref(), narrowing).bounds().integers?;
                return Some((low.into(), high.into()));
            }
        };
        let extent = self.within(total, narrowing, |narrowing| {
            let (low, high) = narrowing.interval(weight)?;
            let summed = weight.variable().filter(|variable| total.locals.contains(variable));
            let ways = self.ways(&total.condition, (&wanted, &total.free_variables()), summed, narrowing);
            let (low, high) = scaled((low.min(0), high.max(0)), ways.count);
            Some(ways.sums.map_or((low, high), |sums| (low.max(sums.0), high.min(sums.1))))
        });
        Some(extent.flatten().unwrap_or_default())
    }

    /// The values among which a `min` or `max` picks.
    fn candidates(&self, total: &Total, term: &Term, default: Option<&Term>, narrowing: &mut Narrowing<'_>) -> Set {
        let own = self.within(total, narrowing, |narrowing| outline::of(&narrowing.image(term)).into_owned());
        let default = default.map(|default| narrowing.image(default));
        Set::union(own.iter().chain(default.as_deref()))
    }

    /// Looks at the values where the total's condition holds, if it can.
    fn within<T>(
        &self,
        total: &Total,
        narrowing: &mut Narrowing<'_>,
        look: impl FnOnce(&Narrowing<'_>) -> T,
    ) -> Option<T> {
        narrowing.briefly(|narrowing| {
            let mark = narrowing.mark();
            self.assume(&total.condition, narrowing);
            (!narrowing.has_emptied_since(mark)).then(|| look(narrowing))
        })
    }
}
