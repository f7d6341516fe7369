//! An objective as weighted literals.

use std::collections::BTreeMap;

use super::exclusions::Holding;
use super::rules::{FALSE, Lit, TRUE};
use super::store::Store;
use super::tally::{Ladder, Sum, Tally};
use crate::asp;
use crate::limits::MAX_INTEGER;
use crate::record::Method;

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
    pub(super) fn new(aim: &asp::Objective, tally: Tally, store: &mut Store<'_>) -> Option<Self> {
        let sum = match tally {
            Tally::Sum(sum) => sum,
            Tally::Ladder(ladder) => steps(&ladder),
        };
        let sign = if aim.maximizes { -1 } else { 1 };
        let mut cost = Cost { constant: sign * (sum.least + i64::from(aim.constant)), weights: BTreeMap::new() };
        for &(literal, weight) in sum.terms.iter() {
            cost.add_through_bracket(literal, sign * weight, store);
        }
        cost.make_steps(store);
        let cost = Sum::new(cost.constant, cost.weights.into_iter().collect());
        let is_narrow = |value: i64| value.abs() <= MAX_INTEGER.into();
        if ![cost.least, cost.most, cost.most - cost.least].into_iter().all(is_narrow) {
            return None;
        }
        let terms = cost.terms.iter().map(|&(literal, weight)| [literal, weight as i32]).collect();
        Some(Self { level: aim.level, terms, base: sign * cost.least, maximizes: aim.maximizes })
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

/// A sum over atoms, rewritten so that the solver learns of a cost before it knows each atom.
struct Cost {
    constant: i64,
    weights: BTreeMap<Lit, i64>,
}

impl Cost {
    fn add(&mut self, literal: Lit, weight: i64) {
        if literal == TRUE || (literal < 0 && literal != FALSE) {
            self.constant += weight;
        }
        if literal.abs() != TRUE {
            *self.weights.entry(literal.abs()).or_default() += weight * i64::from(literal.signum());
        }
    }

    /// The cost of a total's value becomes what each further step of the total adds.
    fn add_through_bracket(&mut self, literal: Lit, weight: i64, store: &mut Store<'_>) {
        let Some(ends) = store.brackets.get(&literal.abs()).copied() else { return self.add(literal, weight) };
        store.record.note(Method::CostOfATotal);
        let signed = weight * i64::from(literal.signum());
        self.constant += if literal < 0 { weight } else { 0 } - signed;
        ends.into_iter().for_each(|end| self.add(end, signed));
    }

    /// Among atoms that exclude one another, each weight becomes a step up from the next lower one.
    fn make_steps(&mut self, store: &mut Store<'_>) {
        self.weights.retain(|_, weight| *weight != 0);
        let mut sets = BTreeMap::<u32, Vec<(i64, Lit)>>::new();
        for (&atom, &weight) in &self.weights {
            store
                .exclusions
                .around(atom)
                .first()
                .into_iter()
                .for_each(|&set| sets.entry(set).or_default().push((weight, atom)));
        }
        for (set, mut atoms) in sets {
            atoms.sort_unstable();
            if atoms.len() as u64 <= store.thresholds.pairwise.max(1) || atoms[0].0 == atoms[atoms.len() - 1].0 {
                continue;
            }
            store.record.note(Method::CostInSteps);
            let exclusion = &store.exclusions.enforced[set as usize];
            let base =
                if exclusion.holding == Holding::One && exclusion.terms.len() == atoms.len() { atoms[0].0 } else { 0 };
            self.constant += base;
            atoms.iter().for_each(|(_, atom)| _ = self.weights.remove(atom));
            let (below, above) =
                (atoms.iter().filter(|atom| atom.0 < base), atoms.iter().rev().filter(|atom| atom.0 > base));
            for side in [below.copied().collect::<Vec<_>>(), above.copied().collect()] {
                let (mut reached, mut levels) = (FALSE, side.chunk_by(|one, other| one.0 == other.0).peekable());
                while let Some(level) = levels.next() {
                    reached = store.rules.any(&level.iter().map(|atom| atom.1).chain([reached]).collect::<Vec<_>>());
                    self.add(reached, level[0].0 - levels.peek().map_or(base, |next| next[0].0));
                }
            }
        }
    }
}
