//! The values that clingo may try for a variable. It evaluates a term as soon as its variables have values,
//! which can be before their guards have refused those values.

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::asp::Literal;
use crate::limits::MAX_LISTED;
use crate::program::bounds::{Bounds, Risks};
use crate::program::{Relation, Set, Term, VariableId};

/// Values are passed along this many equalities; past that, a variable may be anything.
const LONGEST_CHAIN: usize = 4;

const ANYTHING: Bounds = Bounds { names: true, functions: true, ..Bounds::WRAPPED };

#[derive(Default)]
pub struct Reach(FxHashMap<VariableId, Bounds>);

impl Reach {
    /// A variable that was made later stands for a computed value.
    pub fn of(&self, variable: VariableId) -> Bounds {
        self.0.get(&variable).copied().unwrap_or(Bounds::WRAPPED)
    }

    pub fn of_term(&self, term: &Term) -> Bounds {
        term.bounds(&|variable| self.of(variable), &mut Risks::default())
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

impl Lowering<'_> {
    pub(super) fn reach(&mut self, literals: &[Literal], variables: impl IntoIterator<Item = VariableId>) -> Reach {
        let vocabulary = &self.program.vocabulary;
        let listed = |variable: VariableId| {
            Some(vocabulary.values(variable)).filter(|set| set.len() <= MAX_LISTED).map(Set::bounds)
        };
        let mut reach =
            Reach(variables.into_iter().map(|variable| (variable, listed(variable).unwrap_or_default())).collect());
        let mut equalities = Vec::new();
        for literal in literals {
            match literal {
                Literal::Compare(left, Relation::Equal, right) => equalities.push([(left, right), (right, left)]),
                Literal::Member(variable, of_type) => {
                    reach.widen(*variable, vocabulary.types[of_type.index()].members.bounds())
                }
                _ => {}
            }
            // A counted atom can give values to the variables of its bounds.
            let counted = if let Literal::Count(count) = literal { Some(&count.element.atom) } else { None };
            let Some(atom) = literal.positive_atom().or(counted) else { continue };
            for (position, argument) in
                atom.arguments.iter().enumerate().filter(|(_, argument)| argument.value().is_none())
            {
                let values = self.columns.values((atom.predicate, position), vocabulary);
                reach.matched(argument, values.bounds(), Some(&values));
            }
        }
        if equalities.len() > LONGEST_CHAIN {
            let is_bare =
                |term: &Term| !term.is_arithmetic() && term.value().and_then(crate::value::Value::as_integer).is_none();
            for (pattern, value) in equalities.into_iter().flatten() {
                reach.matched(pattern, if is_bare(value) { ANYTHING } else { Bounds::WRAPPED }, None);
            }
            return reach;
        }
        for _ in 0..equalities.len() {
            let passed: Vec<_> =
                equalities.iter().flatten().map(|(pattern, value)| (*pattern, reach.of_term(value))).collect();
            passed.into_iter().for_each(|(pattern, values)| reach.matched(pattern, values, None));
        }
        reach
    }
}
