//! The provide/depend analysis: which literals give a rule's variables their values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Literal, Sign, Variables};
use crate::program::{Relation, Term, VariableId};

/// The variables that some literals provide. Literals are added one by one, each under a number.
#[derive(Clone, Default)]
pub struct Provision {
    /// The literal that first provided each variable; none for one that is provided from outside.
    providers: FxHashMap<VariableId, Option<usize>>,
    offers: Vec<Offer>,
    /// The offers that depend on each variable that is not yet provided.
    waiting: FxHashMap<VariableId, Vec<usize>>,
    offered: FxHashSet<VariableId>,
}

/// One side of an equality, which is provided once the other side is.
#[derive(Clone)]
struct Offer {
    literal: usize,
    missing: usize,
    provides: Vec<VariableId>,
}

impl Provision {
    pub fn of<'a>(literals: impl IntoIterator<Item = &'a Literal>) -> Self {
        let mut provision = Self::default();
        literals.into_iter().enumerate().for_each(|(number, literal)| provision.add(number, literal));
        provision
    }

    pub fn add(&mut self, number: usize, literal: &Literal) {
        match literal {
            Literal::Atom(Sign::Positive, atom) => {
                for argument in &atom.arguments {
                    argument.for_each_solvable(&mut |variable| self.provide(variable, Some(number)));
                }
            }
            Literal::Member(variable, _) => self.provide(*variable, Some(number)),
            Literal::Compare(left, Relation::Equal, right) => {
                self.offer(number, left, right);
                self.offer(number, right, left);
            }
            _ => {}
        }
    }

    fn offer(&mut self, literal: usize, pattern: &Term, value: &Term) {
        let provides = pattern.variables();
        if provides.is_empty() || !pattern.is_pattern() {
            return;
        }
        let missing: Vec<_> = value.variables().into_iter().filter(|&variable| !self.provides(variable)).collect();
        if missing.is_empty() {
            return provides.into_iter().for_each(|variable| self.provide(variable, Some(literal)));
        }
        missing.iter().for_each(|&variable| self.waiting.entry(variable).or_default().push(self.offers.len()));
        self.offered.extend(&provides);
        self.offers.push(Offer { literal, missing: missing.len(), provides });
    }

    /// Takes a variable as provided from outside.
    pub fn assume(&mut self, variable: VariableId) {
        self.provide(variable, None);
    }

    fn provide(&mut self, variable: VariableId, literal: Option<usize>) {
        let mut news = vec![(variable, literal)];
        while let Some((variable, literal)) = news.pop() {
            if self.provides(variable) {
                continue;
            }
            self.providers.insert(variable, literal);
            for index in self.waiting.remove(&variable).unwrap_or_default() {
                let offer = &mut self.offers[index];
                offer.missing -= 1;
                if offer.missing == 0 {
                    news.extend(offer.provides.iter().map(|&next| (next, Some(offer.literal))));
                }
            }
        }
    }

    pub fn provides(&self, variable: VariableId) -> bool {
        self.providers.contains_key(&variable)
    }

    pub fn provider(&self, variable: VariableId) -> Option<usize> {
        self.providers.get(&variable).copied().flatten()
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

    /// The literals that provide these variables, and in turn the other variables of those literals.
    pub fn support(&self, literals: &[Literal], variables: impl IntoIterator<Item = VariableId>) -> Vec<Literal> {
        let mut pending: Vec<_> = variables.into_iter().collect();
        let mut chosen = std::collections::BTreeSet::new();
        while let Some(variable) = pending.pop() {
            if let Some(number) = self.provider(variable).filter(|&number| chosen.insert(number)) {
                let own = Self::of([&literals[number]]);
                pending.extend(literals[number].variables().into_iter().filter(|&other| !own.provides(other)));
            }
        }
        chosen.into_iter().map(|number| literals[number].clone()).collect()
    }
}

/// The variables of a lowered rule that nothing provides.
#[cfg(test)]
pub fn unsafe_variables(rule: &super::Rule) -> Vec<VariableId> {
    let outer = Provision::of(&rule.body);
    let mut found: Vec<_> = rule.variables().into_iter().filter(|&variable| !outer.provides(variable)).collect();
    for element in rule.elements() {
        let mut inner = outer.clone();
        element.condition.iter().for_each(|literal| inner.add(0, literal));
        // Only a count has its atom on the side of the condition.
        if rule.body.iter().any(|literal| matches!(literal, Literal::Count(count) if count.element == *element)) {
            inner.add(0, &Literal::positive(element.atom.clone()));
        }
        found.extend(element.locals.iter().filter(|&&local| !inner.provides(local)));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::{Atom, Operator, PredicateId};

    fn variable(index: usize) -> Term {
        Term::Variable(VariableId::new(index))
    }

    fn apply(left: Term, operator: Operator, right: Term) -> Term {
        Term::Arithmetic(Box::new(left), [(operator, right)].into())
    }

    fn atom(sign: Sign, argument: Term) -> Literal {
        Literal::Atom(sign, Atom { predicate: PredicateId::new(0), arguments: vec![argument] })
    }

    fn provided(literals: &[Literal]) -> Vec<usize> {
        let provision = Provision::of(literals);
        (0..3).filter(|&index| provision.provides(VariableId::new(index))).collect()
    }

    #[test]
    fn a_positive_atom_provides_what_its_terms_can_be_solved_for() {
        assert_eq!(provided(&[atom(Sign::Positive, apply(variable(0), Operator::Multiply, Term::integer(2)))]), [0]);
        assert_eq!(provided(&[atom(Sign::Positive, apply(variable(0), Operator::Multiply, Term::integer(0)))]), [0; 0]);
        assert_eq!(provided(&[atom(Sign::Positive, apply(variable(0), Operator::Add, variable(1)))]), [0; 0]);
        assert_eq!(provided(&[atom(Sign::Not, variable(0)), atom(Sign::NotNot, variable(1))]), [0; 0]);
    }

    #[test]
    fn an_equality_provides_one_side_once_the_other_is_provided() {
        let square =
            Literal::Compare(variable(1), Relation::Equal, apply(variable(0), Operator::Multiply, variable(0)));
        assert_eq!(provided(&[square.clone(), atom(Sign::Positive, variable(0))]), [0, 1]);
        assert_eq!(provided(&[square, atom(Sign::Positive, variable(1))]), [1]);
        assert_eq!(provided(&[Literal::Compare(variable(0), Relation::Equal, variable(1))]), [0; 0]);
    }
}
