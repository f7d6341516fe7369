//! A total over literals, and the literals that say what its value is.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::program::Values;
use super::rules::{FALSE, Lit, Rule, Rules, TRUE, Terms};
use crate::limits::MAX_INTEGER;
use crate::program::{Order, Relation};
use crate::value::Value;

pub enum Tally {
    Sum(Sum),
    Ladder(Ladder),
}

pub struct Sum {
    /// The value where no term holds.
    pub least: i64,
    pub most: i64,
    /// Each literal once.
    pub terms: Terms,
    thresholds: FxHashMap<i64, Lit>,
}

/// A least or greatest value.
pub struct Ladder {
    /// From the most extreme value on, each with a literal that holds where it or an earlier one is there.
    pub rungs: Vec<(Value, Lit)>,
    pub default: Option<Value>,
}

impl Sum {
    pub fn new(mut least: i64, mut terms: Vec<(Lit, i64)>) -> Self {
        for (literal, weight) in terms.iter_mut().filter(|term| term.1 < 0) {
            least += *weight;
            (*literal, *weight) = (-*literal, -*weight);
        }
        terms.retain(|term| term.1 != 0);
        terms.sort_unstable();
        terms.dedup_by(|next, kept| {
            next.0 == kept.0 && {
                kept.1 += next.1;
                true
            }
        });
        let most = least + terms.iter().map(|term| term.1).sum::<i64>();
        Self { least, most, terms: terms.into(), thresholds: FxHashMap::default() }
    }

    pub fn at_least(&mut self, value: i64, rules: &mut Rules) -> Lit {
        if value <= self.least || value > self.most {
            return if value > self.most { FALSE } else { TRUE };
        }
        if let [(only, _)] = self.terms[..] {
            return only;
        }
        *self.thresholds.entry(value).or_insert_with(|| {
            let head = rules.atom();
            rules.add(Rule::Weighted { head, bound: value - self.least, terms: &self.terms });
            head
        })
    }

    fn between(&mut self, low: i64, high: i64, rules: &mut Rules) -> Lit {
        if low > high {
            return FALSE;
        }
        let ends = [self.at_least(low, rules), -self.at_least(high + 1, rules)];
        rules.all(&ends)
    }

    /// The values that some of the terms add up to. `tick` may stop the work.
    pub fn values<E>(&self, mut tick: impl FnMut() -> Result<(), E>) -> Result<Vec<i64>, E> {
        if let Some(&(_, step)) = self.terms.first().filter(|first| self.terms.iter().all(|term| term.1 == first.1)) {
            return Ok((self.least..=self.most).step_by(step as usize).collect());
        }
        let mut values = BTreeSet::from([self.least]);
        for (_, weight) in self.terms.iter() {
            for value in Vec::from_iter(values.iter().copied()) {
                tick()?;
                values.insert(value + weight);
            }
        }
        Ok(values.into_iter().collect())
    }

    fn meeting(&mut self, guards: &[(Relation, Value)], rules: &mut Rules) -> Lit {
        let mut values = Values { low: self.least, high: self.most, except: Vec::new() };
        for (relation, value) in guards {
            match value.as_integer() {
                Some(number) => values.limit(*relation, number.into()),
                None if *relation == Relation::Unequal => {}
                None => return FALSE,
            }
        }
        let mut parts: Vec<_> = values.except.iter().map(|&number| -self.between(number, number, rules)).collect();
        parts.push(self.between(values.low, values.high, rules));
        rules.all(&parts)
    }
}

impl Ladder {
    /// Each value that it can have, with a literal that holds where it has that value or an earlier one.
    pub fn outcomes(&self) -> impl Iterator<Item = (&Value, Lit)> {
        let may_be_empty = self.rungs.last().is_none_or(|rung| rung.1 != TRUE);
        self.rungs
            .iter()
            .map(|(value, reached)| (value, *reached))
            .chain(self.default.iter().filter(move |_| may_be_empty).map(|value| (value, TRUE)))
    }

    fn meeting(&self, guards: &[(Relation, Value)], order: &Order, rules: &mut Rules) -> Lit {
        let meets =
            |value: &Value| guards.iter().all(|(relation, other)| order.holds(value, *relation, other) == Some(true));
        let outcomes: Vec<_> = self.outcomes().map(|(value, reached)| (meets(value), reached)).collect();
        let (mut before, mut runs) = (FALSE, Vec::new());
        for run in outcomes.chunk_by(|one, other| one.0 == other.0) {
            let (is_met, reached) = run[run.len() - 1];
            if is_met {
                runs.push(rules.all(&[reached, -before]));
            }
            before = reached;
        }
        rules.any(&runs)
    }
}

impl Tally {
    /// A literal that holds where the value stands in each relation to the value beside it.
    pub fn meeting(&mut self, guards: &[(Relation, Value)], order: &Order, rules: &mut Rules) -> Lit {
        match self {
            Self::Sum(sum) => sum.meeting(guards, rules),
            Self::Ladder(ladder) => ladder.meeting(guards, order, rules),
        }
    }

    /// A least or greatest integer is the last value that it can have, plus the steps from there to each other one.
    pub fn into_sum(self, rules: &mut Rules) -> Sum {
        let outcomes: Vec<(i64, Lit)> = match self {
            Self::Sum(sum) => return sum,
            Self::Ladder(ladder) => {
                ladder.outcomes().map(|(value, reached)| (value.as_integer().unwrap_or(0).into(), reached)).collect()
            }
        };
        debug_assert!(outcomes.last().is_none_or(|last| last.1 == TRUE));
        let terms = outcomes.windows(2).map(|pair| (pair[0].1, pair[0].0 - pair[1].0));
        let sum = Sum::new(outcomes.last().map_or(0, |last| last.0), terms.collect());
        if [sum.least, sum.most, sum.most - sum.least].iter().all(|value| value.abs() <= MAX_INTEGER.into()) {
            return sum;
        }
        // A default that is out of order steps back, and then the steps span more than the values do.
        let earlier = [FALSE].into_iter().chain(outcomes.iter().map(|outcome| outcome.1));
        let exactly = outcomes.iter().zip(earlier).map(|(own, before)| (rules.all(&[own.1, -before]), own.0));
        Sum::new(0, in_steps(exactly.collect(), 0, rules))
    }
}

/// For literals of which at most one holds: terms that add up to its weight minus `base`, or to 0 if none holds.
/// Each is the step to one weight from the next nearer to `base`.
pub fn in_steps(mut terms: Vec<(Lit, i64)>, base: i64, rules: &mut Rules) -> Vec<(Lit, i64)> {
    terms.sort_unstable_by_key(|&(literal, weight)| (weight, literal));
    let (below, above) = (terms.iter().filter(|term| term.1 < base), terms.iter().rev().filter(|term| term.1 > base));
    let mut steps = Vec::new();
    for side in [Vec::from_iter(below), above.collect()] {
        let (mut reached, mut levels) = (FALSE, side.chunk_by(|one, other| one.1 == other.1).peekable());
        while let Some(level) = levels.next() {
            reached = rules.any(&level.iter().map(|term| term.0).chain([reached]).collect::<Vec<_>>());
            steps.push((reached, level[0].1 - levels.peek().map_or(base, |next| next[0].1)));
        }
    }
    steps
}
