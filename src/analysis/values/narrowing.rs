//! The values that are left to a rule's variables where some of its conditions hold.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::intervals::{self, Interval, LIMIT};
use super::outline;
use crate::program::bounds::{Bounds, Risks};
use crate::program::{Relation, Set, Term, VariableId, Vocabulary};

/// What is concluded from a term that may overflow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trust {
    /// What arithmetic says, since overflow is an error.
    Full,
    /// Nothing, since it might wrap.
    None,
    /// The values of a variable that has no other source.
    AsSource,
}

pub struct Narrowing<'a> {
    pub vocabulary: &'a Vocabulary,
    pub(super) trust: Trust,
    narrowed: FxHashMap<VariableId, Set>,
    /// What each change replaced.
    trail: Vec<(VariableId, Option<Set>)>,
}

impl<'a> Narrowing<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        Self { vocabulary, trust: Trust::Full, narrowed: FxHashMap::default(), trail: Vec::new() }
    }

    pub fn values(&self, variable: VariableId) -> &Set {
        self.narrowed.get(&variable).unwrap_or_else(|| self.vocabulary.values(variable))
    }

    pub fn is_narrowed(&self, variable: VariableId) -> bool {
        self.narrowed.contains_key(&variable)
    }

    pub fn image(&self, term: &Term) -> Cow<'_, Set> {
        match term {
            Term::Variable(variable) => Cow::Borrowed(self.values(*variable)),
            Term::Arithmetic(..) if term.linear().is_none_or(|linear| linear.factor.abs() != 1) => {
                Cow::Owned(self.interval(term).map(intervals::members).unwrap_or_default())
            }
            Term::Value(_) | Term::Function(..) | Term::Arithmetic(..) | Term::Shifted(..) => {
                Cow::Owned(term.image(&|variable| self.values(variable)))
            }
        }
    }

    pub fn bounds(&self, term: &Term) -> Bounds {
        term.bounds(&|variable| self.values(variable).bounds(), &mut Risks::default())
    }

    /// Nothing if the term is never an integer.
    pub fn interval(&self, term: &Term) -> Option<Interval> {
        intervals::of(term, &|variable| self.values(variable).bounds(), &mut false)
    }

    /// Without an unlisted variable it cannot: the checker has seen to that.
    pub fn may_overflow(&self, term: &Term) -> bool {
        let (mut overflows, mut is_unlisted) = (false, false);
        intervals::of(term, &|variable| self.values(variable).bounds(), &mut overflows);
        term.for_each_variable(&mut |variable| is_unlisted |= self.vocabulary.type_of(variable).is_unlisted);
        overflows && is_unlisted
    }

    /// Takes back whatever `visit` assumes.
    pub fn briefly<T>(&mut self, visit: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.mark();
        let result = visit(self);
        self.undo(mark);
        result
    }

    /// Grows with each change.
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        for (variable, old) in self.trail.drain(mark..).rev() {
            match old {
                Some(old) => self.narrowed.insert(variable, old),
                None => self.narrowed.remove(&variable),
            };
        }
    }

    pub(super) fn changed_since(&self, mark: usize) -> impl Iterator<Item = (VariableId, &Set)> {
        self.trail[mark..].iter().map(|&(variable, _)| (variable, self.values(variable)))
    }

    /// Whether some variable has been left no value.
    pub fn is_impossible(&self) -> bool {
        self.has_emptied_since(0)
    }

    pub(super) fn has_emptied_since(&self, mark: usize) -> bool {
        self.changed_since(mark).any(|(_, values)| values.is_empty())
    }

    /// Gives a variable these values, whether or not its type has them.
    pub fn suppose(&mut self, variable: VariableId, values: Set) {
        self.trail.push((variable, self.narrowed.insert(variable, values)));
    }

    /// Large sets are left as they are, so that the cost of a rule does not grow with its types.
    pub(super) fn restrict(&mut self, variable: VariableId, allowed: &Set) {
        let values = self.values(variable);
        if !outline::is_small(values) || !(outline::is_small(allowed) || self.vocabulary.type_of(variable).is_unlisted)
        {
            return;
        }
        let kept = values.intersection(&outline::of(allowed));
        if kept.len() < values.len() || (kept.len() == u64::MAX && !values.is_subset(&kept)) {
            self.suppose(variable, kept);
        }
    }

    /// Assumes that the term's value is one of these.
    pub(super) fn keep(&mut self, term: &Term, allowed: &Set) {
        if let Some(variable) = term.variable() {
            return self.restrict(variable, allowed);
        }
        let is_source = || {
            self.trust == Trust::AsSource
                && allowed.bounds().integers.is_none_or(|(low, high)| -LIMIT < low.into() && LIMIT > high.into())
                && term
                    .variables()
                    .iter()
                    .any(|&variable| !self.is_narrowed(variable) && self.vocabulary.type_of(variable).is_unlisted)
        };
        if term.value().is_none() && outline::is_small(allowed) && (self.trusts(term) || is_source()) {
            term.preimage(allowed, &mut |variable, set| self.restrict(variable, &set));
        }
    }

    fn trusts(&self, term: &Term) -> bool {
        self.trust == Trust::Full || !self.may_overflow(term)
    }

    /// Assumes that the comparison holds.
    pub fn compare(&mut self, left: &Term, relation: Relation, right: &Term) {
        for (side, other) in [(left, right), (right, left)] {
            let allowed = match (relation, side.variable().zip(other.value())) {
                (Relation::Equal, _) if side.value().is_none() && self.trusts(other) => {
                    let is_unlisted = side.variable().is_some_and(|id| self.vocabulary.type_of(id).is_unlisted);
                    let image = Some(self.image(other)).filter(|set| is_unlisted || outline::is_small(set));
                    image.map(|image| outline::of(&image).into_owned())
                }
                (Relation::Unequal, Some((variable, value))) => Some(self.values(variable))
                    .filter(|set| outline::is_small(set))
                    .map(|set| set.difference(&Set::of([value.clone()]))),
                _ => None,
            };
            if let Some(allowed) = allowed {
                self.keep(side, &allowed);
            }
        }
        let (one, other) = (self.bounds(left), self.bounds(right));
        let difference = match relation {
            _ if (one.names && other.names) || !self.trusts(left) || !self.trusts(right) => return,
            Relation::Equal if !one.functions || !other.functions => (Some(0), Some(0)),
            Relation::Equal | Relation::Unequal => return,
            Relation::Less => (None, Some(-1)),
            Relation::AtMost => (None, Some(0)),
            Relation::Greater => (Some(1), None),
            Relation::AtLeast => (Some(0), None),
        };
        self.bound_difference(left, right, difference);
    }

    /// Assumes that both sides are integers, and that the left less the right lies between these ends.
    fn bound_difference(&mut self, left: &Term, right: &Term, (least, most): (Option<i64>, Option<i64>)) {
        let mut summands = Vec::new();
        left.summands(false, &mut summands);
        right.summands(true, &mut summands);
        let signed = summands.iter().map(|&(term, is_subtracted)| {
            self.interval(term).map(|(low, high)| if is_subtracted { (-high, -low) } else { (low, high) })
        });
        let Some(signed) = signed.collect::<Option<Vec<_>>>() else { return };
        let whole = signed.iter().fold((0, 0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
        for ((term, is_subtracted), own) in summands.into_iter().zip(signed) {
            let Some(linear) = term.linear() else { continue };
            let sign = if is_subtracted { -1 } else { 1 };
            let (factor, offset) = (i128::from(linear.factor) * sign, i128::from(linear.offset) * sign);
            // Truncation can only widen the range, or land on its first whole number.
            let solve = |end: i64| ((i128::from(end) - offset) / factor).clamp(-(1 << 40), 1 << 40) as i64;
            let low = least.map(|least| solve(least - (whole.1 - own.1)));
            let high = most.map(|most| solve(most - (whole.0 - own.0)));
            let (low, high) = if factor > 0 { (low, high) } else { (high, low) };
            self.restrict(linear.variable, &intervals::members((low.unwrap_or(-LIMIT), high.unwrap_or(LIMIT))));
        }
    }
}
