//! Gives the atom of each difference its rules: by the order encoding where that is sound, or else one for each pair of
//! values.

use std::time::Instant;

use super::Encoder;
use super::invariants::Invariants;
use super::order::Order;
use crate::error::Error;
use crate::ground::{Difference, FALSE, Lit, Values};
use crate::record::Method;
use crate::watch::Watch;

impl Encoder<'_> {
    pub(super) fn differences(&mut self, invariants: &Invariants<'_>, watch: &Watch) -> Result<(), Error> {
        let mut order = Order::new(self.ground, invariants);
        for difference @ Difference { atom, integers, own, between, origin } in &self.ground.differences {
            let (start, before) = (Instant::now(), self.rules.len);
            let head = if invariants.certain.contains(&-atom) { FALSE } else { *atom };
            if !self.tuning.allows(Method::OrderEncoding) || !order.covers(*integers) {
                self.pairwise(head, difference, watch)?;
            } else if head == FALSE && between.except.is_empty() && *own == [Values::ALL; 2] {
                self.record.note(Method::OrderEncoding);
                order.forbid(difference);
            } else {
                [Method::OrderEncoding, Method::ReifiedDifference]
                    .into_iter()
                    .for_each(|method| self.record.note(method));
                let body = order.literals(difference, &mut self.rules);
                self.rules.imply(head, &body);
            }
            self.record.charge(*origin, start.elapsed(), self.rules.len - before);
            watch.check()?;
        }
        for (integers, interval, origin) in order.forbidden() {
            let (start, before) = (Instant::now(), self.rules.len);
            order.split(integers, interval, &mut self.rules);
            self.record.charge(origin, start.elapsed(), self.rules.len - before);
            watch.check()?;
        }
        Ok(())
    }

    fn pairwise(
        &mut self,
        head: Lit,
        Difference { integers, own, between, .. }: &Difference,
        watch: &Watch,
    ) -> Result<(), Error> {
        self.record.note(Method::PairwiseDifference);
        let [ones, others] = integers.map(|number| &self.ground.integers[number]);
        for &(one, first) in ones.iter().filter(|value| own[0].contains(value.0)) {
            let near = &others[others.partition_point(|other| one - other.0 > between.high)..];
            for &(other, second) in near.iter().take_while(|other| one - other.0 >= between.low) {
                if own[1].contains(other) && between.contains(one - other) {
                    self.rules.imply(head, &[first, second]);
                }
            }
            watch.check()?;
        }
        Ok(())
    }
}
