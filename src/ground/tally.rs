//! A total over literals, and the literals that say what its value is.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::exclusions::{Exclusion, Holding};
use super::rules::{FALSE, Lit, TRUE};
use super::store::Store;
use crate::program::Relation;
use crate::value::Value;

pub enum Tally {
    Sum(Sum),
    Ladder(Ladder),
}

pub struct Sum {
    /// The value where no term holds.
    pub least: i64,
    pub most: i64,
    /// Each literal once, with a positive weight.
    pub terms: Rc<[(Lit, i64)]>,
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

    /// Whether no two terms can hold without the value passing this one.
    fn has_room_for_one(&self, value: i64) -> bool {
        self.terms.len() > 1 && self.terms.iter().all(|term| self.least + 2 * term.1 > value)
    }

    pub fn at_least(&mut self, value: i64, store: &mut Store<'_>) -> Lit {
        if value <= self.least || value > self.most {
            return if value > self.most { FALSE } else { TRUE };
        }
        if let [(only, _)] = self.terms[..] {
            return only;
        }
        if let Some(&known) = self.thresholds.get(&value) {
            return known;
        }
        let needed = value - self.least;
        let head = store.rules.atom();
        store.rules.at_least(head, needed, self.terms.to_vec());
        if self.has_room_for_one(value - 1) {
            let holding =
                if self.terms.iter().all(|term| term.1 >= needed) { Holding::None } else { Holding::AtMostOne };
            store.exclusions.claim(-head, Exclusion { terms: Rc::clone(&self.terms), holding });
        }
        self.thresholds.insert(value, head);
        head
    }

    pub fn between(&mut self, low: i64, high: i64, store: &mut Store<'_>) -> Lit {
        if low > high {
            return FALSE;
        }
        let ends = [self.at_least(low, store), -self.at_least(high + 1, store)];
        let literal = store.rules.all(&ends);
        if !ends.contains(&literal) && literal.abs() != TRUE && self.has_room_for_one(high) {
            store.exclusions.claim(literal, Exclusion { terms: Rc::clone(&self.terms), holding: Holding::One });
        }
        literal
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

    fn meeting(&mut self, guards: &[(Relation, Value)], store: &mut Store<'_>) -> Lit {
        let (mut low, mut high, mut parts) = (self.least, self.most, Vec::new());
        for (relation, value) in guards {
            match (relation, value.as_integer().map(i64::from)) {
                (Relation::Unequal, None) => {}
                (_, None) => return FALSE,
                (Relation::Unequal, Some(number)) => parts.push(-self.between(number, number, store)),
                (Relation::Equal, Some(number)) => (low, high) = (low.max(number), high.min(number)),
                (Relation::Less, Some(number)) => high = high.min(number - 1),
                (Relation::AtMost, Some(number)) => high = high.min(number),
                (Relation::Greater, Some(number)) => low = low.max(number + 1),
                (Relation::AtLeast, Some(number)) => low = low.max(number),
            }
        }
        parts.push(self.between(low, high, store));
        store.rules.all(&parts)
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

    fn meeting(&self, guards: &[(Relation, Value)], store: &mut Store<'_>) -> Lit {
        let order = &store.program.vocabulary.order;
        let meets =
            |value: &Value| guards.iter().all(|(relation, other)| order.holds(value, *relation, other) == Some(true));
        let outcomes: Vec<_> = self.outcomes().map(|(value, reached)| (meets(value), reached)).collect();
        let (mut before, mut runs) = (FALSE, Vec::new());
        for run in outcomes.chunk_by(|one, other| one.0 == other.0) {
            let (is_met, reached) = run[run.len() - 1];
            runs.extend(is_met.then(|| store.rules.all(&[reached, -before])));
            before = reached;
        }
        store.rules.any(&runs)
    }
}

impl Tally {
    /// A literal that holds where the value stands in each relation to the value beside it.
    pub fn meeting(&mut self, guards: &[(Relation, Value)], store: &mut Store<'_>) -> Lit {
        match self {
            Self::Sum(sum) => sum.meeting(guards, store),
            Self::Ladder(ladder) => ladder.meeting(guards, store),
        }
    }
}
