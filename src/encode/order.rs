//! `order-encoding`: the order encoding of Tamura and others. An integer variable gets a literal for "this value or a
//! greater one", so that a difference takes a clause for each value, and not for each pair.
//!
//! Sound where the constraints allow each variable at most one value.
//!
//! `x - y <= 2` becomes, for each value `v` of `x`, `:- x >= v, not y >= v - 2.`

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::invariants::{Holding, Invariants};
use crate::ground::{Difference, FALSE, Integer, Lit, Program, Rule, Rules, TRUE, Values};
use crate::source::Span;

/// The least and the greatest difference.
type Interval = (i64, i64);

struct Variable {
    values: Integer,
    /// Whether it always has a value.
    is_sure: bool,
    /// For each value, once it is needed.
    at_least: Vec<Lit>,
}

pub struct Order<'a> {
    ground: &'a Program,
    /// Without values, where it may have several.
    variables: Vec<Variable>,
    /// The literals for "the first minus the second is at most this".
    at_most: FxHashMap<([usize; 2], i64), Lit>,
    /// The differences that constraints rule out whatever else holds.
    forbidden: BTreeMap<[usize; 2], Vec<(Interval, Span)>>,
}

/// The values that the variable can have and whether it is sure to have one, if it cannot have several.
fn single(values: &Integer, invariants: &Invariants<'_>) -> Option<(Integer, bool)> {
    let (stated, open): (Integer, Integer) = values.iter().partition(|value| value.1 == TRUE);
    if values.len() == 1 {
        return Some((values.clone(), false));
    }
    let exclusion = invariants.excluding(&Vec::from_iter(open.iter().map(|value| value.1)))?;
    match stated.len() {
        0 => Some((open, exclusion.holding == Holding::One && exclusion.terms.len() == values.len())),
        1 if exclusion.holding == Holding::None => Some((stated, false)),
        _ => None,
    }
}

impl<'a> Order<'a> {
    pub fn new(ground: &'a Program, invariants: &Invariants<'_>) -> Self {
        let variables = ground.integers.iter().map(|values| single(values, invariants).unwrap_or_default());
        let variables = variables.map(|(values, is_sure)| Variable { values, is_sure, at_least: Vec::new() }).collect();
        Self { ground, variables, at_most: FxHashMap::default(), forbidden: BTreeMap::new() }
    }

    pub fn covers(&self, integers: [usize; 2]) -> bool {
        integers.iter().all(|&number| !self.variables[number].values.is_empty())
    }

    /// A literal that holds where the variable has a value, and that is at least this one.
    fn at_least(&mut self, number: usize, value: i64, rules: &mut Rules) -> Lit {
        let Variable { values, is_sure, at_least } = &mut self.variables[number];
        if at_least.is_empty() {
            let mut above = FALSE;
            for &(_, atom) in values.iter().rev() {
                rules.imply(FALSE, &[atom, above]);
                above = rules.any(&[atom, above]);
                at_least.push(above);
            }
            at_least.reverse();
            if *is_sure {
                rules.imply(FALSE, &[-std::mem::replace(&mut at_least[0], TRUE)]);
            }
        }
        at_least.get(values.partition_point(|own| own.0 < value)).copied().unwrap_or(FALSE)
    }

    /// Literals that hold where each variable has a value.
    fn made(&mut self, integers: [usize; 2], rules: &mut Rules) -> [Lit; 2] {
        integers.map(|number| self.at_least(number, i64::MIN, rules))
    }

    /// Literals that all hold just where the difference does.
    pub fn literals(&mut self, Difference { integers, own, between, .. }: &Difference, rules: &mut Rules) -> Vec<Lit> {
        let mut literals = self.made(*integers, rules).to_vec();
        among(between, &mut literals, rules, |most, rules| self.at_most(*integers, most, rules));
        for (values, &number) in own.iter().zip(integers) {
            among(values, &mut literals, rules, |most, rules| -self.at_least(number, most + 1, rules));
        }
        literals
    }

    /// Where both have a value: a literal that holds just where the first minus the second is at most this.
    fn at_most(&mut self, integers @ [one, other]: [usize; 2], most: i64, rules: &mut Rules) -> Lit {
        let (least, greatest) = self.ground.range(integers);
        if most < least || most >= greatest {
            return if most < least { FALSE } else { TRUE };
        } else if one > other {
            return -self.at_most([other, one], -most - 1, rules);
        } else if let Some(&known) = self.at_most.get(&(integers, most)) {
            return known;
        }
        let literal = self.split(integers, (most + 1, most), rules);
        self.at_most.insert((integers, most), literal);
        literal
    }

    /// Keeps the difference out of an interval. The literal holds where it lies below, and fails where it lies above.
    pub fn split(&mut self, integers @ [one, other]: [usize; 2], (low, high): Interval, rules: &mut Rules) -> Lit {
        let ((least, most), made) = (self.ground.range(integers), self.made(integers, rules));
        let below = match (low <= least, high >= most) {
            (true, _) => FALSE,
            (_, true) => TRUE,
            _ => {
                let (atom, body) = (rules.atom(), Vec::from_iter(made.into_iter().filter(|&literal| literal != TRUE)));
                rules.add(Rule::Choice { head: &[atom], body: &body });
                atom
            }
        };
        self.require([below, made[1]], integers, low - 1, rules);
        self.require([-below, made[0]], [other, one], -high - 1, rules);
        below
    }

    /// Where the conditions hold, the first minus the second is at most this.
    fn require(&mut self, [case, made]: [Lit; 2], [one, other]: [usize; 2], most: i64, rules: &mut Rules) {
        let mut needed = made;
        for position in (0..self.variables[one].values.len()).take_while(|_| case != FALSE) {
            let next = self.at_least(other, self.variables[one].values[position].0 - most, rules);
            if std::mem::replace(&mut needed, next) != next {
                rules.imply(FALSE, &[case, made, self.variables[one].at_least[position], -needed]);
            }
        }
    }

    pub fn forbid(&mut self, Difference { integers: [one, other], between, origin, .. }: &Difference) {
        let (low, high) = (between.low, between.high);
        let (integers, interval) =
            if one <= other { ([*one, *other], (low, high)) } else { ([*other, *one], (-high, -low)) };
        self.forbidden.entry(integers).or_default().push((interval, *origin));
    }

    /// The intervals to split at. Those that touch become one, and so one choice between below and above.
    pub fn forbidden(&mut self) -> Vec<([usize; 2], Interval, Span)> {
        let mut merged: Vec<([usize; 2], Interval, Span)> = Vec::new();
        for (integers, mut intervals) in std::mem::take(&mut self.forbidden) {
            intervals.sort_unstable();
            for (next, origin) in intervals {
                match merged.last_mut() {
                    Some((own, kept, _)) if *own == integers && next.0 <= kept.1 + 1 => kept.1 = kept.1.max(next.1),
                    _ => merged.push((integers, next, origin)),
                }
            }
        }
        merged
    }
}

/// Adds literals that all hold where a number is among the values, given one for each "at most".
fn among(values: &Values, literals: &mut Vec<Lit>, rules: &mut Rules, mut at_most: impl FnMut(i64, &mut Rules) -> Lit) {
    literals.extend([at_most(values.high, rules), -at_most(values.low - 1, rules)]);
    for &value in &values.except {
        let sides = [at_most(value - 1, rules), -at_most(value, rules)];
        literals.push(rules.any(&sides));
    }
}
