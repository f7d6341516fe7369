//! The values that a grounder may try for a variable: those of any one source, before the others refuse them.

use rustc_hash::FxHashMap;

use crate::limits::MAX_LISTED;
use crate::program::bounds::{Bounds, Risks};
use crate::program::{Set, Term, VariableId, Vocabulary};
use crate::value::Value;

/// Values are passed along this many equalities; past that, a variable may be anything.
const LONGEST_CHAIN: usize = 4;

const ANYTHING: Bounds = Bounds { names: true, functions: true, ..Bounds::WRAPPED };

#[derive(Default)]
pub struct Reach(FxHashMap<VariableId, Bounds>);

impl Reach {
    /// A variable whose type can be listed may go through all of it.
    pub fn new(variables: impl IntoIterator<Item = VariableId>, vocabulary: &Vocabulary) -> Self {
        let listed =
            |variable| Some(vocabulary.values(variable)).filter(|set| set.len() <= MAX_LISTED).map(Set::bounds);
        Self(variables.into_iter().map(|variable| (variable, listed(variable).unwrap_or_default())).collect())
    }

    /// A variable that was made later stands for a computed value.
    pub fn of(&self, variable: VariableId) -> Bounds {
        self.0.get(&variable).copied().unwrap_or(Bounds::WRAPPED)
    }

    pub fn of_term(&self, term: &Term) -> Bounds {
        term.bounds(&|variable| self.of(variable), &mut Risks::default())
    }

    /// Allows for the pattern being matched against each of the values.
    pub fn draw(&mut self, pattern: &Term, values: &Set) {
        self.matched(pattern, values.bounds(), Some(values));
    }

    /// Allows for either side of each equality being matched against the other.
    pub fn equate(&mut self, equalities: &[(&Term, &Term)]) {
        let both_ways = || equalities.iter().flat_map(|&(left, right)| [(left, right), (right, left)]);
        if equalities.len() > LONGEST_CHAIN {
            let is_bare = |term: &Term| !term.is_arithmetic() && term.value().and_then(Value::as_integer).is_none();
            return both_ways().for_each(|(pattern, value)| {
                self.matched(pattern, if is_bare(value) { ANYTHING } else { Bounds::WRAPPED }, None)
            });
        }
        for _ in equalities {
            let passed: Vec<_> = both_ways().map(|(pattern, value)| (pattern, self.of_term(value))).collect();
            passed.into_iter().for_each(|(pattern, values)| self.matched(pattern, values, None));
        }
    }

    fn widen(&mut self, variable: VariableId, bounds: Bounds) {
        self.0.entry(variable).and_modify(|known| *known = known.join(bounds)).or_insert(bounds);
    }

    /// Widens the variables of a pattern by what matching it can give them. `set` is the same values, if known exactly.
    fn matched(&mut self, pattern: &Term, values: Bounds, set: Option<&Set>) {
        match (pattern, pattern.linear(), values.integers) {
            (Term::Variable(variable), ..) => self.widen(*variable, values),
            (Term::Function(name, arguments), ..) if values.functions => {
                for (position, argument) in arguments.iter().enumerate() {
                    let inner = set.map(|set| set.arguments_at(name, arguments.len(), position));
                    self.matched(argument, inner.as_ref().map_or(ANYTHING, Set::bounds), inner.as_ref());
                }
            }
            (_, Some(linear), Some((low, high))) => {
                let solve = |value: i32| {
                    let shifted = i32::try_from(i64::from(value).checked_sub(linear.offset)?).ok()?;
                    i32::try_from(i64::from(shifted) / linear.factor).ok()
                };
                let exact =
                    solve(low).zip(solve(high)).map(|(one, other)| Bounds::between(one.min(other), one.max(other)));
                self.widen(linear.variable, exact.unwrap_or(Bounds::WRAPPED));
            }
            _ => {}
        }
    }
}
