//! An objective as weighted literals.

use super::rules::{Lit, TRUE};
use super::store::Store;
use super::tally::{Ladder, Sum, Tally, TooHeavy};
use crate::asp;
use crate::limits::MAX_INTEGER;

/// The cost is the sum of the weights of the true literals, and is to be as low as can be.
pub struct Objective {
    /// The earlier weighs more than all later ones.
    pub level: usize,
    /// Literals with positive weights.
    pub terms: Vec<[i32; 2]>,
    /// The user's value at a cost of 0.
    base: i64,
    maximizes: bool,
}

impl Objective {
    pub(super) fn new(aim: &asp::Objective, tally: Tally, _store: &mut Store<'_>) -> Result<Self, TooHeavy> {
        let sum = match tally {
            Tally::Sum(sum) => sum,
            Tally::Ladder(ladder) => steps(&ladder),
        };
        let sign = if aim.maximizes { -1 } else { 1 };
        let cost = Sum::new(
            sign * (sum.least + i64::from(aim.constant)),
            sum.terms.iter().map(|&(literal, weight)| (literal, sign * weight)).collect(),
        );
        let is_narrow = |value: i64| value.abs() <= MAX_INTEGER.into();
        if ![cost.least, cost.most, cost.most - cost.least].into_iter().all(is_narrow) {
            return Err(TooHeavy);
        }
        let terms = cost.terms.iter().map(|&(literal, weight)| [literal, weight as i32]).collect();
        Ok(Self { level: aim.level, terms, base: sign * cost.least, maximizes: aim.maximizes })
    }

    /// The objective's value, as the user wrote it, at this cost.
    pub fn value(&self, cost: i64) -> i32 {
        (if self.maximizes { self.base - cost } else { self.base + cost }) as i32
    }
}

/// A least or greatest integer as the last value that it can have, and the steps from there to each other one.
fn steps(ladder: &Ladder) -> Sum {
    let outcomes: Vec<(i64, Lit)> =
        ladder.outcomes().map(|(value, reached)| (value.as_integer().unwrap_or(0).into(), reached)).collect();
    debug_assert!(outcomes.last().is_none_or(|last| last.1 == TRUE));
    let terms = outcomes.windows(2).map(|pair| (pair[0].1, pair[0].0 - pair[1].0));
    Sum::new(outcomes.last().map_or(0, |last| last.0), terms.collect())
}
