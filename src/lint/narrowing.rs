//! The values that are left to a rule's variables where some of its literals hold.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Domains;
use crate::program::bounds::Risks;
use crate::program::{Literal, Relation, Set, Term, VariableId, Vocabulary};

/// Sets of more pieces are left as they are, so that the cost of a rule does not grow with its types.
const MOST_PIECES: usize = 500;

pub struct Narrowing<'a> {
    pub vocabulary: &'a Vocabulary,
    narrowed: FxHashMap<VariableId, Set>,
    /// What each change replaced.
    trail: Vec<(VariableId, Option<Set>)>,
}

impl<'a> Narrowing<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        Self { vocabulary, narrowed: FxHashMap::default(), trail: Vec::new() }
    }

    pub fn values(&self, variable: VariableId) -> &Set {
        self.narrowed.get(&variable).unwrap_or_else(|| self.vocabulary.values(variable))
    }

    pub fn is_narrowed(&self, variable: VariableId) -> bool {
        self.narrowed.contains_key(&variable)
    }

    pub fn image(&self, term: &Term) -> Cow<'_, Set> {
        match term.variable() {
            Some(variable) => Cow::Borrowed(self.values(variable)),
            None => Cow::Owned(term.image(&|variable| self.values(variable))),
        }
    }

    /// Takes back whatever `visit` assumes.
    pub fn briefly(&mut self, visit: impl FnOnce(&mut Self)) {
        let mark = self.trail.len();
        visit(self);
        for (variable, old) in self.trail.drain(mark..).rev() {
            match old {
                Some(old) => self.narrowed.insert(variable, old),
                None => self.narrowed.remove(&variable),
            };
        }
    }

    /// A literal that leaves a variable no value is ignored: it draws a warning of its own.
    pub fn assume(&mut self, literal: &Literal, domains: &Domains<'_>) {
        if let Some(atom) = literal.positive_atom() {
            for (position, term) in atom.arguments.iter().enumerate().filter(|(_, term)| term.value().is_none()) {
                self.keep(term, domains.values((atom.predicate, position)));
            }
        }
        let Some((left, relation, right)) = literal.compared() else { return };
        for (side, relation, other) in [(left, relation, right), (right, relation.mirrored(), left)] {
            let allowed = match (relation, side.variable().zip(other.value())) {
                (Relation::Equal, _) => {
                    Some(self.image(other)).filter(|set| set.pieces() <= MOST_PIECES).map(Cow::into_owned)
                }
                (Relation::Unequal, Some((variable, value))) => Some(self.values(variable))
                    .filter(|set| set.pieces() <= MOST_PIECES)
                    .map(|set| set.difference(&Set::of([value.clone()]))),
                _ => other
                    .bounds(&|variable| self.values(variable).bounds(), &mut Risks::default())
                    .standing_in(relation),
            };
            allowed.into_iter().for_each(|allowed| self.keep(side, &allowed));
        }
    }

    fn keep(&mut self, term: &Term, allowed: &Set) {
        match term.variable() {
            Some(variable) => self.restrict(variable, allowed),
            None if allowed.pieces() <= MOST_PIECES => {
                term.preimage(allowed, &mut |variable, set| self.restrict(variable, &set))
            }
            None => {}
        }
    }

    fn restrict(&mut self, variable: VariableId, allowed: &Set) {
        let values = self.values(variable);
        if values.pieces().max(allowed.pieces()) <= MOST_PIECES {
            let kept = values.intersection(allowed);
            if !kept.is_empty() && kept.len() < values.len() {
                self.trail.push((variable, self.narrowed.insert(variable, kept)));
            }
        }
    }
}
