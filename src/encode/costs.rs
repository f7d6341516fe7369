//! An objective as a cost to be minimised. Two encodings let the solver learn of a cost before it knows each atom.
//! Both are forms of the order encoding, and give each model the value that it had.
//!
//! `cost-of-total`: the cost of a total's value becomes what each further step of the total adds. Sound for an atom
//! that holds just where the total has that value. `1 : load(1); 4 : load(2)` becomes `1 : load >= 1; 3 : load >= 2`.
//!
//! `cost-steps`: each weight becomes a step up from the next lower one. Sound among atoms of which at most one holds.
//! `2 : a; 5 : b` becomes `2 : a or b; 3 : b`.

use std::collections::BTreeMap;

use super::Encoder;
use super::invariants::{Holding, Invariants};
use crate::diagnostic::Problem;
use crate::ground::{FALSE, Lit, Objective, Sum, TRUE, Terms, in_steps, out_of_range};
use crate::limits::MAX_INTEGER;
use crate::record::Method;

/// The weights of the true literals add up to it, within 32 bits.
pub struct Cost {
    pub terms: Terms,
    /// The user's value at a cost of 0.
    base: i64,
    maximizes: bool,
}

impl Cost {
    /// The objective's value, as the user wrote it, at this cost.
    pub fn value(&self, cost: i64) -> i32 {
        (if self.maximizes { self.base - cost } else { self.base + cost }) as i32
    }
}

/// A constant, and a weight for each atom.
struct Linear(i64, BTreeMap<Lit, i64>);

impl Linear {
    fn add(&mut self, literal: Lit, weight: i64) {
        if literal == TRUE || (literal < 0 && literal != FALSE) {
            self.0 += weight;
        }
        if literal.abs() != TRUE {
            *self.1.entry(literal.abs()).or_default() += weight * i64::from(literal.signum());
        }
    }
}

impl Encoder<'_> {
    /// An objective is refused only if no form of it fits, so that leaving out an encoding refuses no more.
    pub(super) fn cost(&mut self, objective: &Objective, invariants: &Invariants<'_>) -> Result<Cost, Problem> {
        let allowed = [Method::CostOfTotal, Method::CostSteps].map(|method| self.tuning.allows(method));
        let sign = if objective.maximizes { -1 } else { 1 };
        for [through_totals, in_steps] in [allowed, [true, true], [true, false], [false, true], [false, false]] {
            let mut linear = Linear(sign * objective.constant, BTreeMap::new());
            objective.terms.iter().for_each(|&(literal, weight)| linear.add(literal, sign * weight));
            if through_totals {
                self.go_through_totals(&mut linear, invariants);
            }
            if in_steps {
                self.make_steps(&mut linear, invariants);
            }
            let Sum { least, most, terms, .. } = Sum::new(linear.0, linear.1.into_iter().collect());
            if [least, most, most - least].iter().all(|value| value.abs() <= MAX_INTEGER.into()) {
                return Ok(Cost { terms, base: sign * least, maximizes: objective.maximizes });
            }
        }
        Err(out_of_range(objective.origin, "a total", "can be"))
    }

    fn go_through_totals(&mut self, linear: &mut Linear, invariants: &Invariants<'_>) {
        for (atom, weight) in std::mem::take(&mut linear.1) {
            match invariants.equivalents(atom).find_map(|literal| self.ground.brackets.get(&literal)) {
                Some(ends) => {
                    self.record.note(Method::CostOfTotal);
                    linear.0 -= weight;
                    ends.iter().for_each(|&end| linear.add(end, weight));
                }
                None => linear.add(atom, weight),
            }
        }
    }

    fn make_steps(&mut self, linear: &mut Linear, invariants: &Invariants<'_>) {
        let mut sets = BTreeMap::<u32, Vec<(i64, Lit)>>::new();
        for (&atom, &weight) in linear.1.iter().filter(|term| *term.1 != 0) {
            if let Some(&set) = invariants.around(atom).first() {
                sets.entry(set).or_default().push((weight, atom));
            }
        }
        for (set, mut atoms) in sets {
            atoms.sort_unstable();
            if atoms.len() as u64 <= self.tuning.pairwise.max(1) || atoms[0].0 == atoms[atoms.len() - 1].0 {
                continue;
            }
            self.record.note(Method::CostSteps);
            let exclusion = &invariants.exclusions[set as usize];
            let base =
                if exclusion.holding == Holding::One && exclusion.terms.len() == atoms.len() { atoms[0].0 } else { 0 };
            linear.0 += base;
            atoms.iter().for_each(|(_, atom)| _ = linear.1.remove(atom));
            let terms = atoms.into_iter().map(|(weight, atom)| (atom, weight)).collect();
            in_steps(terms, base, &mut self.rules).into_iter().for_each(|(reached, step)| linear.add(reached, step));
        }
    }
}
