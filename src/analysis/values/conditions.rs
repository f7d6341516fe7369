//! Narrows variables by the conditions that they meet.

use rustc_hash::FxHashMap;

use super::narrowing::{Narrowing, Trust};
use super::{Outlook, Values, outline};
use crate::program::{Atom, Claim, Formula, Literal, Quantifier, Set, VariableId};

/// How often values are passed along comparisons, each of which may depend on a later one.
const ROUNDS: usize = 6;

impl Values<'_> {
    /// Narrows the variables to their values where the formula holds.
    pub fn assume(&self, formula: &Formula, narrowing: &mut Narrowing<'_>) {
        self.assume_all(&formula.conditions(), narrowing);
    }

    pub fn assume_all(&self, conditions: &[&Formula], narrowing: &mut Narrowing<'_>) {
        let (mut plain, mut nested) = (Vec::new(), Vec::new());
        for &condition in conditions {
            match condition.literal().filter(|literal| literal.totals().is_empty()) {
                Some(literal) => plain.push(literal),
                None => nested.push(condition),
            }
        }
        plain.sort_by_key(|literal| literal.atom().is_none());
        self.go_round(&plain, narrowing);
        // Once each, or the cost would double with each level of nesting.
        let mark = narrowing.mark();
        nested.into_iter().for_each(|condition| self.assume_nested(condition, narrowing));
        if narrowing.mark() > mark {
            self.go_round(&plain, narrowing);
        }
    }

    fn go_round(&self, literals: &[&Literal], narrowing: &mut Narrowing<'_>) {
        let rounds = |narrowing: &mut Narrowing<'_>| {
            for round in 0..ROUNDS {
                let mark = narrowing.mark();
                let repeats =
                    |literal: &Literal| literal.atom().is_none() || literal.terms().any(|it| it.has_arithmetic());
                for literal in literals.iter().filter(|literal| round == 0 || repeats(literal)) {
                    self.assume_literal(literal, narrowing);
                }
                if narrowing.mark() == mark {
                    return;
                }
            }
        };
        rounds(narrowing);
        if narrowing.trust == Trust::None {
            narrowing.trust = Trust::AsSource;
            rounds(narrowing);
            narrowing.trust = Trust::None;
        }
    }

    fn assume_nested(&self, formula: &Formula, narrowing: &mut Narrowing<'_>) {
        match formula {
            Formula::Literal(literal) => self.assume_literal(literal, narrowing),
            Formula::Not(_) => {}
            Formula::And(_) | Formula::Quantified(Quantifier::Some, ..) => self.assume(formula, narrowing),
            Formula::Quantified(Quantifier::Every, variables, _) if narrowing.vocabulary.lack_values(variables) => {}
            Formula::Quantified(Quantifier::Every, variables, inner) => {
                let changes = self.changes(inner, narrowing).into_iter().flatten();
                for (variable, values) in changes.filter(|(variable, _)| !variables.contains(variable)) {
                    narrowing.suppose(variable, values);
                }
            }
            Formula::Or(parts) => {
                let mut shared: Option<FxHashMap<VariableId, Vec<Set>>> = None;
                for mut own in parts.iter().filter_map(|part| self.changes(part, narrowing)) {
                    let shared = shared.get_or_insert_with(|| own.keys().map(|&id| (id, Vec::new())).collect());
                    shared.retain(|variable, sets| own.remove(variable).map(|values| sets.push(values)).is_some());
                }
                match shared {
                    Some(shared) => shared.iter().for_each(|(&id, sets)| narrowing.restrict(id, &Set::union(sets))),
                    None => formula.free_variables().into_iter().for_each(|id| narrowing.suppose(id, Set::default())),
                }
            }
        }
    }

    /// What assuming the formula would narrow, or nothing if it cannot hold.
    fn changes(&self, formula: &Formula, narrowing: &mut Narrowing<'_>) -> Option<FxHashMap<VariableId, Set>> {
        narrowing.briefly(|narrowing| {
            let mark = narrowing.mark();
            self.assume(formula, narrowing);
            let changes = narrowing.changed_since(mark).map(|(variable, values)| (variable, values.clone()));
            (!narrowing.has_emptied_since(mark)).then(|| changes.collect())
        })
    }

    pub fn assume_literal(&self, literal: &Literal, narrowing: &mut Narrowing<'_>) {
        let mark = narrowing.mark();
        match &literal.claim {
            Claim::Atom(_) if literal.negated => {}
            Claim::Atom(atom) => self.assume_atom(atom, narrowing),
            Claim::Comparison(_) => {
                if let Some((left, relation, right)) = literal.compared() {
                    narrowing.compare(left, relation, right);
                }
            }
            Claim::Measured(measured) => {
                let (left, relation, right) = &measured.comparison;
                if self.measure(&measured.totals, narrowing) {
                    narrowing.compare(left, if literal.negated { relation.opposite() } else { *relation }, right);
                }
            }
        }
        // Such a literal draws a warning of its own, and what follows from it should stay quiet.
        if self.outlook == Outlook::Open && narrowing.has_emptied_since(mark) {
            narrowing.undo(mark);
        }
    }

    pub(super) fn assume_atom(&self, atom: &Atom, narrowing: &mut Narrowing<'_>) {
        for (position, term) in atom.arguments.iter().enumerate().filter(|(_, term)| term.value().is_none()) {
            // A large type is never narrowed, so its column need not be gathered.
            if term.variable().is_some_and(|variable| !outline::is_small(narrowing.values(variable))) {
                continue;
            }
            if let Some(values) = self.outline((atom.predicate, position)) {
                narrowing.keep(term, &values);
            }
        }
    }
}
