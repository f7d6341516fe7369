//! Sideways information passing: what the conditions beside a use of a predicate say of its arguments.
//!
//! Only small predicates that the facts decide are drawn on. Those are then left whole, so no loop is added.

use super::{MOST_PARTS, Magic, picked};
use crate::analysis::binding::{BoundVariables, retain_safe};
use crate::program::{Atom, PredicateId, Term};
use crate::rules::{Head, Literal, Rule};
use crate::source::Span;

/// One use of a predicate, with the conditions beside it that may say what is asked.
pub struct Call {
    origin: Span,
    pub atom: Atom,
    pub context: Vec<Literal>,
}

impl Magic<'_> {
    /// `asked` is what is known of the rule's head.
    pub(super) fn calls(&self, rule: &Rule, predicate: PredicateId, asked: Option<Atom>) -> Vec<Call> {
        let mut calls = Vec::new();
        for literal in &rule.body {
            for atom in literal.atoms().filter(|atom| atom.predicate == predicate) {
                let is_around = |condition: &&[Literal]| {
                    literal.total().is_none()
                        || condition.iter().flat_map(Literal::atoms).any(|other| std::ptr::eq(other, atom))
                };
                let beside = rule.body.iter().chain(literal.scopes().map(|scope| scope.1).filter(is_around).flatten());
                let mut context: Vec<_> =
                    beside.filter(|literal| self.is_context(literal, predicate)).cloned().collect();
                // The first provider of a variable is the one that is used.
                let size =
                    |literal: &Literal| literal.positive_atom().map_or(f64::MAX, |atom| self.sizes.get(atom.predicate));
                context.sort_by(|one, other| size(one).total_cmp(&size(other)));
                context.splice(..0, asked.clone().map(Literal::positive));
                // A condition that needs a variable which nothing here provides would have its type listed.
                retain_safe(&mut context, &Default::default());
                calls.push(Call { origin: rule.origin, atom: atom.clone(), context });
            }
        }
        calls
    }

    /// The predicate's uses in its own rules, where `demand` holds of the head's columns.
    pub(super) fn inner_calls(
        &self,
        predicate: PredicateId,
        own: &[usize],
        demand: PredicateId,
        columns: &[usize],
    ) -> Vec<Call> {
        let rules = own.iter().map(|&index| &self.program.rules[index]);
        let mut calls = Vec::new();
        for (rule, head) in rules.filter_map(|rule| Some((rule, rule.head.atoms().next()?))) {
            let asked = Atom { predicate: demand, arguments: picked(head, columns) };
            let is_safe = asked.arguments.iter().all(|term| self.is_safe(term));
            calls.extend(self.calls(rule, predicate, is_safe.then_some(asked)));
        }
        calls
    }

    /// With fewer conditions around it, arithmetic on an unlisted type could overflow where the rule's does not.
    pub(super) fn is_safe(&self, term: &Term) -> bool {
        !term.has_arithmetic()
            || !term.variables().into_iter().any(|variable| {
                self.program.vocabulary.type_of(variable).is_unlisted || self.program.is_stand_in(variable)
            })
    }

    fn is_context(&self, literal: &Literal, callee: PredicateId) -> bool {
        literal.terms().all(|term| self.is_safe(term))
            && match literal.positive_atom() {
                Some(atom) => self.beneath(atom.predicate).is_some_and(|beneath| !beneath.contains(&callee)),
                None => matches!(literal, Literal::Compare(..)),
            }
    }

    /// The predicate and what it rests on, if it is fit to be a source.
    fn beneath(&self, source: PredicateId) -> Option<Vec<PredicateId>> {
        let (mut found, mut next) = (vec![source], 0);
        while let Some(&predicate) = found.get(next) {
            next += 1;
            if self.whole.contains(&predicate) {
                continue;
            }
            let rules = self.rules_of.get(&predicate).map_or(&[][..], |rules| rules);
            let is_large = !rules.is_empty() && self.sizes.get(predicate) > self.request.tuning.large_listing as f64;
            if self.is_unfit.get(predicate.index()).is_none_or(|&is_unfit| is_unfit)
                || is_large
                || rules.len().max(found.len()) > MOST_PARTS
            {
                return None;
            }
            for atom in rules.iter().flat_map(|&index| self.program.rules[index].body_atoms()) {
                if !found.contains(&atom.predicate) {
                    found.push(atom.predicate);
                }
            }
        }
        Some(found)
    }

    /// Those of the columns whose values follow from the call's context.
    pub(super) fn given(&self, call: &Call, columns: &[usize]) -> Vec<usize> {
        let binding = BoundVariables::of(&call.context);
        let is_given =
            |term: &Term| self.is_safe(term) && term.variables().into_iter().all(|variable| binding.provides(variable));
        columns.iter().copied().filter(|&column| is_given(&call.atom.arguments[column])).collect()
    }

    /// Adds the rule for what the call asks.
    pub(super) fn ask(&mut self, demand: PredicateId, call: &Call, columns: &[usize]) {
        let arguments = picked(&call.atom, columns);
        let binding = BoundVariables::of(&call.context);
        let needed = binding.support(&call.context, Term::variables_of(&arguments));
        let known = crate::rules::variables_of(&needed);
        let is_provided = |literal: &Literal| {
            literal.variables().iter().all(|&variable| known.contains(&variable) && binding.provides(variable))
        };
        let is_demand = |literal: &Literal| literal.positive_atom().is_some_and(|atom| atom.predicate == demand);
        let filters = call
            .context
            .iter()
            .filter(|literal| !needed.contains(literal) && (is_provided(literal) || is_demand(literal)));
        let body: Vec<_> = needed.iter().chain(filters).cloned().collect();
        let sources: Vec<_> = body
            .iter()
            .filter_map(Literal::positive_atom)
            .filter_map(|atom| self.beneath(atom.predicate))
            .flatten()
            .collect();
        self.whole.extend(sources);
        self.add(Rule { origin: call.origin, head: Head::Atom(Atom { predicate: demand, arguments }), body });
    }
}
