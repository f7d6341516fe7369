//! The rules of a whole program, and the predicates and variables that are added for them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Literal, Rule};
use crate::program::{Atom, Facts, PredicateId, Set, Term, VariableId, Vocabulary};
use crate::record::Record;
use crate::source::Span;
use crate::value::Name;

/// The atoms of the user's predicates decide those of the helpers, so no two models differ in helpers alone.
/// Each pass keeps it so.
#[derive(Clone, Debug)]
pub struct Program {
    pub vocabulary: Vocabulary,
    /// The facts of the user's predicates, which come first. The other predicates are helpers.
    pub facts: Vec<Arc<Facts>>,
    pub rules: Vec<Rule>,
    /// The magic predicates, each with the predicate that it serves. Grounding them has a budget.
    pub magic: FxHashMap<PredicateId, PredicateId>,
    /// The methods that have made it what it is.
    pub record: Record,
}

impl Program {
    pub fn is_helper(&self, predicate: PredicateId) -> bool {
        predicate.index() >= self.facts.len()
    }

    pub fn has_facts(&self, predicate: PredicateId) -> bool {
        self.facts.get(predicate.index()).is_some_and(|facts| !facts.rows.is_empty())
    }

    pub fn remove_rules(&mut self, are_gone: Vec<bool>) {
        let mut are_gone = are_gone.into_iter();
        self.rules.retain(|_| are_gone.next() != Some(true));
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

    /// The rule's body under a renaming, to which a new variable is added for each that it lacks.
    pub fn renamed_apart(&mut self, rule: &Rule, renaming: &mut FxHashMap<VariableId, VariableId>) -> Vec<Literal> {
        for variable in rule.variables().into_iter().chain(rule.scopes().flat_map(|scope| scope.0).copied()) {
            renaming.entry(variable).or_insert_with(|| {
                let old = self.vocabulary.variable(variable).clone();
                self.vocabulary.add_variable(old.name, old.of_type, old.span)
            });
        }
        rule.body.iter().map(|literal| literal.renamed(&|variable| renaming[&variable])).collect()
    }
}
