//! What is asked of a program as a whole.

use super::{Head, Literal, Program, Rule, Sign, Variables};
use crate::binding::Provision;
use crate::diagnostic::Problem;
use crate::limits::MAX_LISTED;
use crate::program::dependencies::Strata;

use crate::program::{Atom, PredicateId, Set, Term, VariableId};
use crate::source::Span;
use crate::value::Name;

impl Program {
    pub fn is_helper(&self, predicate: PredicateId) -> bool {
        predicate.index() >= self.facts.len()
    }

    /// A new predicate, with a name that L cannot spell.
    pub fn helper(&mut self, purpose: &str, arity: usize) -> PredicateId {
        let number = self.vocabulary.predicates.len() - self.facts.len() + 1;
        self.vocabulary.add_predicate(Name::new(&format!("_{purpose}{number}")), arity)
    }

    pub fn helper_over(&mut self, purpose: &str, variables: &[VariableId]) -> Atom {
        Atom::over(self.helper(purpose, variables.len()), variables)
    }

    /// A new variable for the value of a term. It needs no guard, because its rule says what it equals.
    pub fn stand_in(&mut self, term: &Term, origin: Span) -> VariableId {
        self.stand_in_for_any([term], origin)
    }

    pub fn stand_in_for_any<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>, origin: Span) -> VariableId {
        let images: Vec<_> = terms.into_iter().map(|term| self.vocabulary.image(term)).collect();
        let of_type = self.vocabulary.add_set(Set::union(&images), origin);
        self.vocabulary.add_variable(None, of_type, origin)
    }

    pub fn is_stand_in(&self, variable: VariableId) -> bool {
        self.vocabulary.variable(variable).name.is_none() && self.vocabulary.type_of(variable).name.is_none()
    }

    /// Predicates that one rule derives are in one group.
    pub fn strata(&self) -> Strata {
        let predicates = self.vocabulary.predicates.len();
        let mut edges = Vec::new();
        for rule in &self.rules {
            let mut derived = rule.head.atoms().map(|atom| atom.predicate.index());
            let Some(first) = derived.next() else { continue };
            edges.extend(derived.flat_map(|other| [(first, other), (other, first)]));
            edges.extend(rule.body_atoms().map(|atom| (first, atom.predicate.index())));
        }
        Strata::new(predicates, edges)
    }

    /// For each predicate, whether a choice or a loop through `not` lies beneath it. The facts decide the others.
    pub fn open_predicates(&self, strata: &Strata) -> Vec<bool> {
        let mut rules: Vec<_> = self
            .rules
            .iter()
            .filter_map(|rule| Some((strata.number(rule.head.atoms().next()?.predicate), rule)))
            .collect();
        rules.sort_by_key(|(group, _)| *group);
        let mut is_open = vec![false; self.vocabulary.predicates.len()];
        for group in rules.chunk_by(|one, other| one.0 == other.0) {
            if group
                .iter()
                .any(|(_, rule)| rule.guesses(strata) || rule.body_atoms().any(|atom| is_open[atom.predicate.index()]))
            {
                group
                    .iter()
                    .flat_map(|(_, rule)| rule.head.atoms())
                    .for_each(|atom| is_open[atom.predicate.index()] = true);
            }
        }
        is_open
    }

    /// Those of the variables that have to be listed, since the literals do not provide them from the known ones.
    /// `original` gives the variable whose type each has.
    pub fn listed(
        &self,
        variables: &Variables,
        literals: &[Literal],
        known: &Variables,
        original: impl Fn(VariableId) -> VariableId,
    ) -> Result<Vec<VariableId>, Problem> {
        let mut provision = Provision::default();
        known.iter().for_each(|&variable| provision.assume(variable));
        literals.iter().enumerate().for_each(|(number, literal)| provision.add(number, literal));
        let cost = |variable: VariableId| {
            if self.is_stand_in(original(variable)) {
                u64::MAX
            } else {
                self.vocabulary.values(original(variable)).len()
            }
        };
        let listed = provision.complete(variables, cost);
        listed
            .iter()
            .find(|&&variable| cost(variable) > MAX_LISTED)
            .map_or(Ok(()), |&variable| Err(self.vocabulary.too_wide(original(variable))))?;
        Ok(listed)
    }

    /// How many values of its variables a rule takes from their types alone.
    pub fn listing(&self, rule: &Rule) -> u64 {
        let listed = self.listed(&rule.variables(), &rule.body, &Variables::default(), |variable| variable);
        listed.map_or(u64::MAX, |listed| self.vocabulary.combinations(&listed))
    }

    /// Whether a pass may move the rule's literals to where fewer conditions guard them.
    pub fn may_rearrange(&self, rule: &Rule) -> bool {
        !self.is_careful || !rule.body.iter().any(|literal| literal.is_fallible(&self.vocabulary))
    }
}

impl Rule {
    /// Whether it derives atoms in a way that can leave several models: by a choice, or on a loop through `not`.
    pub fn guesses(&self, strata: &Strata) -> bool {
        let Some(group) = self.head.atoms().next().map(|atom| strata.number(atom.predicate)) else { return false };
        let loops = |literal: &Literal| matches!(literal, Literal::Atom(Sign::Not | Sign::NotNot, atom) if strata.number(atom.predicate) == group);
        !matches!(self.head, Head::Atom(_)) || self.body.iter().any(loops)
    }
}
