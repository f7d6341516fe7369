//! `factoring`: the factoring of a linear recursion, after Naughton and others. Magic sets alone would derive the
//! predicate for each value on the way; this follows the way once, and derives it only for what was asked.
//!
//! Sound where the predicate has no facts, and each recursive rule hands the columns that are not asked about from its
//! one recursive atom to its head, untouched and within their types. It loses hidden atoms, and always pays.
//!
//! `p(X,Z) :- e(X,Y), p(Y,Z). p(X,Z) :- e(X,Z).` becomes `_leads(A,Y) :- _leads(A,X), e(X,Y).` and
//! `p(A,Z) :- _leads(A,X), e(X,Z).`, with `_leads(A,A)` for each `A` that is asked about.

use super::{Magic, picked};
use crate::analysis::binding::BoundVariables;
use crate::program::{Atom, PredicateId, Term, VariableId};
use crate::record::Method;
use crate::rules::{Head, Literal, Rule};

impl Magic<'_> {
    pub(super) fn can_factor(&self, predicate: PredicateId, own: &[usize], columns: &[usize]) -> bool {
        let vocabulary = &self.program.vocabulary;
        let rules = own
            .iter()
            .map(|&index| &self.program.rules[index])
            .filter_map(|rule| Some((rule, rule.head.atoms().next()?)));
        let (recursive, exits): (Vec<_>, Vec<_>) =
            rules.partition(|(rule, _)| rule.body_atoms().any(|atom| atom.predicate == predicate));
        let free: Vec<_> =
            (0..vocabulary.predicate(predicate).arity).filter(|column| !columns.contains(column)).collect();
        let passes_on = |(rule, head): &(&Rule, &Atom)| {
            let (calls, rest): (Vec<_>, Vec<_>) =
                rule.body.iter().cloned().partition(|literal| literal.atoms().any(|atom| atom.predicate == predicate));
            let Some(call) = calls.first().and_then(Literal::positive_atom).filter(|_| calls.len() == 1) else {
                return false;
            };
            let (from, to) = (picked(head, columns), picked(call, columns));
            let backwards: Vec<_> =
                rest.into_iter().chain([Literal::positive(Atom { predicate, arguments: from.clone() })]).collect();
            let mut used = crate::rules::variables_of(&backwards);
            used.extend(Term::variables_of(&to));
            let binding = BoundVariables::of(&backwards);
            let is_passed = |&column: &usize| {
                let fits = |variable: VariableId| {
                    exits.iter().all(|(_, exit)| {
                        vocabulary.image(&exit.arguments[column]).is_subset(vocabulary.values(variable))
                    })
                };
                head.arguments[column] == call.arguments[column]
                    && head.arguments[column]
                        .variable()
                        .is_some_and(|variable| !used.contains(&variable) && fits(variable))
            };
            free.iter().all(is_passed)
                && Term::variables_of(&picked(head, &free)).len() == free.len()
                && used.iter().all(|&variable| binding.provides(variable))
                && backwards.iter().flat_map(Literal::terms).chain(&to).all(|term| self.is_safe(term))
        };
        self.request.tuning.allows(Method::Factoring)
            && !self.program.has_facts(predicate)
            && !recursive.is_empty()
            && !free.is_empty()
            && !columns.is_empty()
            && recursive.iter().all(passes_on)
    }

    /// Follows the recursion backwards from what is asked, and applies the other rules wherever that leads.
    pub(super) fn factor(&mut self, predicate: PredicateId, own: &[usize], demand: PredicateId, columns: &[usize]) {
        self.program.record.note(Method::Factoring);
        let origin = self.program.rules[own[0]].origin;
        let heads: Vec<_> = own.iter().flat_map(|&index| self.program.rules[index].head.atoms()).cloned().collect();
        let asked: Vec<_> = columns
            .iter()
            .map(|&column| {
                Term::Variable(self.program.stand_in_for_any(heads.iter().map(|head| &head.arguments[column]), origin))
            })
            .collect();
        let leads = self.program.helper("leads", 2 * columns.len());
        self.sizes.set(leads, f64::MAX);
        self.program.magic.insert(leads, predicate);
        let leading = |to: Vec<Term>| Atom { predicate: leads, arguments: [asked.clone(), to].concat() };
        let seed = Literal::positive(Atom { predicate: demand, arguments: asked.clone() });
        self.add(Rule { origin, head: Head::Atom(leading(asked.clone())), body: vec![seed] });
        for (&index, mut head) in own.iter().zip(heads) {
            let rule = &mut self.program.rules[index];
            let call = rule
                .body
                .iter()
                .position(|literal| literal.positive_atom().is_some_and(|atom| atom.predicate == predicate));
            let call = call.and_then(|position| rule.body.remove(position).positive_atom().cloned());
            rule.body.push(Literal::positive(leading(picked(&head, columns))));
            columns.iter().zip(&asked).for_each(|(&column, term)| head.arguments[column] = term.clone());
            rule.head = Head::Atom(call.map_or(head, |call| leading(picked(&call, columns))));
        }
    }
}
