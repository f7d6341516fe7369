//! Which predicates of some rules depend on one another, and which of them the facts decide.

use rustc_hash::FxHashSet;

use crate::program::PredicateId;
use crate::program::dependencies::Strata;
use crate::rules::{Head, Literal, Program, Rule};

impl Program {
    /// Predicates that one rule derives are in one stratum.
    pub fn strata(&self) -> Strata {
        let mut edges = Vec::new();
        for rule in &self.rules {
            let mut derived = rule.head.atoms().map(|atom| atom.predicate.index());
            let Some(first) = derived.next() else { continue };
            edges.extend(derived.flat_map(|other| [(first, other), (other, first)]));
            edges.extend(rule.body_atoms().map(|atom| (first, atom.predicate.index())));
        }
        Strata::new(self.vocabulary.predicates.len(), edges)
    }

    /// The rules that derive atoms, each with its stratum, from the lowest.
    pub fn stratified(&self, strata: &Strata) -> Vec<(u32, &Rule)> {
        let mut rules: Vec<_> = self.rules.iter().filter_map(|rule| Some((rule.stratum(strata)?, rule))).collect();
        rules.sort_by_key(|(stratum, _)| *stratum);
        rules
    }

    /// For each predicate, whether a choice or a loop through `not` lies beneath it. The facts decide the others.
    pub fn open_predicates(&self, strata: &Strata) -> Vec<bool> {
        let mut is_open = vec![false; self.vocabulary.predicates.len()];
        for own in self.stratified(strata).chunk_by(|one, other| one.0 == other.0) {
            let reads_open = |rule: &Rule| rule.body_atoms().any(|atom| is_open[atom.predicate.index()]);
            if own.iter().any(|(_, rule)| rule.guesses(strata) || reads_open(rule)) {
                for atom in own.iter().flat_map(|(_, rule)| rule.head.atoms()) {
                    is_open[atom.predicate.index()] = true;
                }
            }
        }
        is_open
    }

    /// Whether two models can agree on the shown predicates. They never differ in helpers alone.
    pub fn hides_a_guess(&self, shown: &FxHashSet<PredicateId>) -> bool {
        let strata = self.strata();
        let is_hidden = |predicate| !self.is_helper(predicate) && !shown.contains(&predicate);
        self.stratified(&strata).chunk_by(|one, other| one.0 == other.0).any(|own| {
            own.iter().any(|(_, rule)| rule.guesses(&strata))
                && own.iter().flat_map(|(_, rule)| rule.head.atoms()).any(|atom| is_hidden(atom.predicate))
        })
    }
}

impl Rule {
    /// That of the predicates that it derives.
    pub fn stratum(&self, strata: &Strata) -> Option<u32> {
        self.head.atoms().next().map(|atom| strata.number(atom.predicate))
    }

    /// Whether one of its literals depends on its head.
    pub fn is_on_loop(&self, literal: &Literal, strata: &Strata) -> bool {
        let stratum = self.stratum(strata);
        literal.atoms().any(|atom| Some(strata.number(atom.predicate)) == stratum)
    }

    pub fn is_recursive(&self, strata: &Strata) -> bool {
        self.body.iter().any(|literal| self.is_on_loop(literal, strata))
    }

    pub fn loops_through_not(&self, strata: &Strata) -> bool {
        self.body.iter().any(|literal| literal.negated_atom().is_some() && self.is_on_loop(literal, strata))
    }

    /// Whether it derives atoms in a way that can leave several models.
    pub fn guesses(&self, strata: &Strata) -> bool {
        matches!(self.head, Head::Choice(_) | Head::Disjunction(_)) || self.loops_through_not(strata)
    }
}
