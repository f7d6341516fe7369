//! Which conditions give variables their values, and which of them should come next.

#![warn(clippy::wildcard_enum_match_arm)]

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

pub use crate::program::Variables;
use crate::program::{Claim, Formula, Literal, Quantifier, Relation, Term, Total, VariableId, Vocabulary};

/// One way in which a condition gives values to variables.
#[derive(Clone, Debug)]
pub enum Binder<'a> {
    /// The arguments of a true atom, matched against its predicate's rows.
    Rows(&'a [Term]),
    /// One side of an equality, matched against the value of the other.
    Equation { pattern: &'a Term, value: &'a Term },
    /// Values that can be worked out once other variables have theirs: a total's, or a type's members.
    Listing { variable: VariableId, needs: Vec<VariableId> },
}

pub type Binders<'a> = SmallVec<[Binder<'a>; 2]>;

/// Something that has to hold, and may thereby give variables their values.
pub trait Condition: Clone {
    fn binders(&self) -> Binders<'_>;

    /// The variables that are not its own.
    fn variables(&self) -> Variables;
}

impl<'a> Binder<'a> {
    pub fn of_comparison(left: &'a Term, relation: Relation, right: &'a Term) -> Binders<'a> {
        let sides = [(left, right), (right, left)].into_iter();
        let solvable = sides
            .filter(|(pattern, _)| relation == Relation::Equal && pattern.value().is_none() && pattern.is_pattern());
        solvable.map(|(pattern, value)| Self::Equation { pattern, value }).collect()
    }

    pub fn for_each_given(&self, visit: &mut impl FnMut(VariableId)) {
        match self {
            Self::Rows(arguments) => arguments.iter().for_each(|argument| argument.for_each_solvable(visit)),
            Self::Equation { pattern, .. } => pattern.for_each_solvable(visit),
            Self::Listing { variable, .. } => visit(*variable),
        }
    }

    fn for_each_needed(&self, visit: &mut impl FnMut(VariableId)) {
        match self {
            Self::Rows(_) => {}
            Self::Equation { value, .. } => value.for_each_variable(visit),
            Self::Listing { needs, .. } => needs.iter().copied().for_each(visit),
        }
    }

    /// Whether it has all that it needs, and gives a value to a variable that has none.
    pub fn is_ready(&self, is_known: &impl Fn(VariableId) -> bool) -> bool {
        let (mut has_all, mut gives_more) = (true, false);
        self.for_each_needed(&mut |variable| has_all &= is_known(variable));
        self.for_each_given(&mut |variable| gives_more |= !is_known(variable));
        has_all && gives_more
    }
}

/// The binder to draw on next: of those that are ready, the first of the least cost. Each comes with a tag of the
/// caller's. `cost` is about how many values it would try, and nothing where the caller cannot use it.
pub fn cheapest<'a, T>(
    binders: impl IntoIterator<Item = (T, Binder<'a>)>,
    is_known: &impl Fn(VariableId) -> bool,
    mut cost: impl FnMut(&T, &Binder<'a>) -> Option<f64>,
) -> Option<(T, Binder<'a>, f64)> {
    let ready = binders.into_iter().filter(|(_, binder)| binder.is_ready(is_known));
    let costed = ready.filter_map(|(tag, binder)| cost(&tag, &binder).map(|cost| (tag, binder, cost)));
    costed.min_by(|one, other| one.2.total_cmp(&other.2))
}

impl Condition for Literal {
    fn binders(&self) -> Binders<'_> {
        match &self.claim {
            Claim::Atom(_) if self.negated => Binders::new(),
            Claim::Atom(atom) => smallvec![Binder::Rows(&atom.arguments)],
            Claim::Comparison(_) => self
                .compared()
                .map(|(left, relation, right)| Binder::of_comparison(left, relation, right))
                .unwrap_or_default(),
            Claim::Measured(measured) => {
                let (left, relation, right) = &measured.comparison;
                let relation = if self.negated { relation.opposite() } else { *relation };
                let is_result = |id: &VariableId| measured.totals.iter().any(|total| total.result == *id);
                let listing = |(side, other): (&Term, &Term)| {
                    let variable = side.variable().filter(|id| relation == Relation::Equal && !is_result(id))?;
                    let beside = other.variables().into_iter().filter(|id| !is_result(id));
                    let needs = measured.totals.iter().flat_map(Total::free_variables).chain(beside).collect();
                    Some(Binder::Listing { variable, needs })
                };
                [(left, right), (right, left)].into_iter().filter_map(listing).collect()
            }
        }
    }

    fn variables(&self) -> Variables {
        Formula::Literal(self.clone()).free_variables().into_iter().collect()
    }
}

/// Adds the variables that have their values from the formula wherever it holds, given that those in `known` have.
pub fn provide(formula: &Formula, vocabulary: &Vocabulary, known: &mut Variables) {
    match formula {
        Formula::Literal(literal) => {
            for binder in literal.binders() {
                if binder.is_ready(&|variable| known.contains(&variable)) {
                    binder.for_each_given(&mut |variable| _ = known.insert(variable));
                }
            }
        }
        Formula::Not(_) => {}
        Formula::Quantified(Quantifier::Every, variables, _) if vocabulary.lack_values(variables) => {}
        Formula::Quantified(_, _, inner) => provide(inner, vocabulary, known),
        Formula::Or(parts) => {
            let alternatives = parts.iter().map(|part| {
                let mut own = known.clone();
                provide(part, vocabulary, &mut own);
                own
            });
            let shared = alternatives.reduce(|one, other| &one & &other);
            known.extend(shared.unwrap_or_default());
        }
        // A part may depend on a later one.
        Formula::And(parts) => loop {
            let before = known.len();
            parts.iter().for_each(|part| provide(part, vocabulary, known));
            if known.len() == before {
                return;
            }
        },
    }
}

/// Leaves out each condition that has a variable which is not `known`, and which those that stay do not provide.
pub fn retain_safe<C: Condition>(conditions: &mut Vec<C>, known: &Variables) {
    loop {
        let (binding, before) = (BoundVariables::given(known, &*conditions), conditions.len());
        conditions.retain(|condition| condition.variables().iter().all(|&variable| binding.provides(variable)));
        if conditions.len() == before {
            return;
        }
    }
}

/// The variables that some conditions provide. Conditions are added one by one, each under a number.
#[derive(Clone, Default)]
pub struct BoundVariables {
    /// The condition that first provided each variable; none for one that is provided from outside.
    providers: FxHashMap<VariableId, Option<usize>>,
    offers: Vec<Offer>,
    /// The offers that depend on each variable that is not yet provided.
    waiting: FxHashMap<VariableId, Vec<usize>>,
    offered: FxHashSet<VariableId>,
}

/// A binder that still lacks some of what it needs.
#[derive(Clone)]
struct Offer {
    condition: usize,
    missing: usize,
    provides: Vec<VariableId>,
}

impl BoundVariables {
    pub fn of<'a, C: Condition + 'a>(conditions: impl IntoIterator<Item = &'a C>) -> Self {
        Self::given(&Variables::default(), conditions)
    }

    pub fn given<'a, C: Condition + 'a>(known: &Variables, conditions: impl IntoIterator<Item = &'a C>) -> Self {
        let mut binding = Self::default();
        known.iter().for_each(|&variable| binding.assume(variable));
        conditions.into_iter().enumerate().for_each(|(number, condition)| binding.add(number, condition));
        binding
    }

    pub fn add(&mut self, number: usize, condition: &impl Condition) {
        for binder in condition.binders() {
            let mut missing = Variables::default();
            binder.for_each_needed(&mut |variable| _ = missing.insert(variable));
            missing.retain(|&variable| !self.provides(variable));
            if missing.is_empty() {
                binder.for_each_given(&mut |variable| self.provide(variable, Some(number)));
                continue;
            }
            let mut provides = Vec::new();
            binder.for_each_given(&mut |variable| provides.push(variable));
            missing.iter().for_each(|&variable| self.waiting.entry(variable).or_default().push(self.offers.len()));
            self.offered.extend(&provides);
            self.offers.push(Offer { condition: number, missing: missing.len(), provides });
        }
    }

    /// Takes a variable as provided from outside.
    pub fn assume(&mut self, variable: VariableId) {
        self.provide(variable, None);
    }

    fn provide(&mut self, variable: VariableId, condition: Option<usize>) {
        let mut pending: SmallVec<[_; 4]> = smallvec![(variable, condition)];
        while let Some((variable, condition)) = pending.pop() {
            if self.provides(variable) {
                continue;
            }
            self.providers.insert(variable, condition);
            for index in self.waiting.remove(&variable).unwrap_or_default() {
                let offer = &mut self.offers[index];
                offer.missing -= 1;
                if offer.missing == 0 {
                    pending.extend(offer.provides.iter().map(|&next| (next, Some(offer.condition))));
                }
            }
        }
    }

    pub fn provides(&self, variable: VariableId) -> bool {
        self.providers.contains_key(&variable)
    }

    /// Assumes as few of the variables as it takes to provide them all, and returns those: they have to be listed.
    /// Any that an equality could provide come last, and the cheapest first.
    pub fn complete(&mut self, variables: &Variables, cost: impl Fn(VariableId) -> u64) -> Vec<VariableId> {
        let mut open: Vec<_> = variables.iter().copied().filter(|&variable| !self.provides(variable)).collect();
        open.sort_by_key(|&variable| (self.offered.contains(&variable), cost(variable)));
        open.retain(|&variable| {
            let listed = !self.provides(variable);
            self.assume(variable);
            listed
        });
        open
    }

    /// The conditions that provide these variables, and in turn the other variables of those conditions.
    pub fn support<C: Condition>(&self, conditions: &[C], variables: impl IntoIterator<Item = VariableId>) -> Vec<C> {
        let mut pending: Vec<_> = variables.into_iter().collect();
        let mut chosen = std::collections::BTreeSet::new();
        while let Some(variable) = pending.pop() {
            if let Some(number) =
                self.providers.get(&variable).copied().flatten().filter(|&number| chosen.insert(number))
            {
                let own = Self::of([&conditions[number]]);
                pending.extend(conditions[number].variables().into_iter().filter(|&other| !own.provides(other)));
            }
        }
        chosen.into_iter().map(|number| conditions[number].clone()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::{Atom, Operator, PredicateId};
    use crate::source::Span;

    fn variable(index: usize) -> Term {
        Term::Variable(VariableId::new(index))
    }

    fn apply(left: Term, operator: Operator, right: Term) -> Term {
        Term::Arithmetic(Box::new(left), [(operator, right)].into())
    }

    fn atom(negated: bool, argument: Term) -> Literal {
        let atom = Atom { predicate: PredicateId::new(0), arguments: vec![argument] };
        Literal { negated, claim: Claim::Atom(atom), span: Span::default() }
    }

    fn equal(left: Term, right: Term) -> Literal {
        Literal::comparison(left, Relation::Equal, right, Span::default())
    }

    fn provided(literals: &[Literal]) -> Vec<usize> {
        let binding = BoundVariables::of(literals);
        (0..3).filter(|&index| binding.provides(VariableId::new(index))).collect()
    }

    #[test]
    fn a_positive_atom_provides_what_its_terms_can_be_solved_for() {
        assert_eq!(provided(&[atom(false, apply(variable(0), Operator::Multiply, Term::integer(2)))]), [0]);
        assert_eq!(provided(&[atom(false, apply(variable(0), Operator::Multiply, Term::integer(0)))]), [0; 0]);
        assert_eq!(provided(&[atom(false, apply(variable(0), Operator::Add, variable(1)))]), [0; 0]);
        assert_eq!(provided(&[atom(true, variable(0))]), [0; 0]);
    }

    #[test]
    fn an_equality_provides_one_side_once_the_other_is_provided() {
        let square = equal(variable(1), apply(variable(0), Operator::Multiply, variable(0)));
        assert_eq!(provided(&[square.clone(), atom(false, variable(0))]), [0, 1]);
        assert_eq!(provided(&[square, atom(false, variable(1))]), [1]);
        assert_eq!(provided(&[equal(variable(0), variable(1))]), [0; 0]);
    }
}
