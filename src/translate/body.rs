//! Bodies: a normal formula becomes literals, with a helper predicate for each nested part.

use std::borrow::Cow;

use super::Translator;
use crate::analysis::binding::{BoundVariables, provide, retain_safe};
use crate::limits::MAX_LISTED;
use crate::program::bounds::Risks;
use crate::program::{Atom, Claim, Formula, Literal, Quantifier, Set, Term, VariableId};
use crate::record::Method;
use crate::rules::{self, Element, Head, Sign, Variables};

/// The literals of a body so far, inside those of the rules that use its head.
#[derive(Default)]
pub struct Body<'a> {
    pub literals: Vec<rules::Literal>,
    provided: BoundVariables,
    /// What is provided without the literals that depend on the rule's own head.
    provided_steadily: BoundVariables,
    outer: Option<&'a Body<'a>>,
}

impl Body<'_> {
    fn enclosing(&self) -> impl Iterator<Item = &Body<'_>> {
        std::iter::successors(self.outer, |body| body.outer)
    }

    pub fn can_provide(&self, variable: VariableId) -> bool {
        self.provided.provides(variable) || self.enclosing().any(|body| body.provided.provides(variable))
    }
}

impl Translator<'_> {
    /// Emits a rule for each alternative of the formula.
    pub(super) fn define(&mut self, head: &Head, formula: Formula, outer: Option<&Body<'_>>) {
        let alternatives = if let Formula::Or(parts) = formula { parts } else { vec![formula] };
        for alternative in Vec::from_iter(alternatives.into_iter().flat_map(|whole| self.split_alternatives(whole))) {
            let mut body = self.body(alternative, outer);
            self.borrow_providers(&mut body, head.variables());
            self.emit(head.clone(), body.literals);
        }
    }

    pub(super) fn helper_for(&mut self, purpose: &str, formula: Formula, outer: Option<&Body<'_>>) -> Atom {
        let atom = self.program.helper_over(purpose, &formula.free_variables());
        self.define(&Head::Atom(atom.clone()), formula, outer);
        atom
    }

    pub(super) fn body<'b>(&mut self, formula: Formula, outer: Option<&'b Body<'b>>) -> Body<'b> {
        let mut body = Body { outer, ..Body::default() };
        let mut nested = Vec::new();
        self.add_literals(&mut body, formula, &mut nested);
        // The parts that provide their own variables come first, so that the others can borrow them.
        let provides_itself = |formula: &Formula| {
            let mut provided = Variables::default();
            provide(formula, &self.program.vocabulary, &mut provided);
            formula.literal().is_none() && formula.free_variables().iter().all(|variable| provided.contains(variable))
        };
        let comes_first =
            |formula: &Formula| provides_itself(formula) && !(self.tuning.is_careful && computes(formula));
        let (independent, mut dependent): (Vec<_>, Vec<_>) = nested.into_iter().partition(comes_first);
        if self.tuning.is_careful {
            dependent.sort_by_key(|part| (!provides_itself(part), computes(part)));
        }
        independent.into_iter().for_each(|part| self.add_nested(&mut body, part));
        self.narrow(&mut body);
        // So do totals, each after those that it needs.
        let is_ready = |part: &Formula, body: &Body<'_>| {
            part.literal().is_some_and(|literal| {
                literal
                    .totals()
                    .iter()
                    .flat_map(|total| total.free_variables())
                    .all(|variable| body.can_provide(variable))
            })
        };
        while let Some(position) = dependent
            .iter()
            .position(|part| is_ready(part, &body))
            .or_else(|| dependent.iter().position(|part| part.literal().is_some()))
        {
            self.add_nested(&mut body, dependent.remove(position));
        }
        dependent.into_iter().for_each(|part| self.add_nested(&mut body, part));
        body
    }

    fn add_literals(&self, body: &mut Body<'_>, formula: Formula, nested: &mut Vec<Formula>) {
        match formula {
            Formula::Literal(Literal { negated, claim: Claim::Atom(atom), .. }) => {
                self.push(body, rules::Literal::Atom(if negated { Sign::Not } else { Sign::Positive }, atom))
            }
            Formula::Literal(Literal { negated, claim: Claim::Comparison(comparison), .. }) => {
                let (left, relation, right) = *comparison;
                self.push(
                    body,
                    rules::Literal::Compare(left, if negated { relation.opposite() } else { relation }, right),
                );
            }
            Formula::And(parts) => parts.into_iter().for_each(|part| self.add_literals(body, part, nested)),
            Formula::Quantified(Quantifier::Some, _, inner) => self.add_literals(body, *inner, nested),
            Formula::Literal(Literal { claim: Claim::Measured(_), .. })
            | Formula::Or(_)
            | Formula::Not(_)
            | Formula::Quantified(Quantifier::Every, ..) => nested.push(formula),
        }
    }

    fn add_nested(&mut self, body: &mut Body<'_>, formula: Formula) {
        let literal = match formula {
            Formula::Literal(Literal { negated, claim: Claim::Measured(measured), .. }) => {
                return self.add_measured(body, &measured, negated);
            }
            Formula::Not(inner) => match inner
                .literal()
                .filter(|literal| literal.is_total(&self.program.vocabulary))
                .and_then(|literal| Some((literal.negated, literal.atom()?)))
            {
                Some((negated, atom)) => {
                    rules::Literal::Atom(if negated { Sign::NotNot } else { Sign::Not }, atom.clone())
                }
                None => rules::Literal::Atom(Sign::Not, self.helper_for("case", *inner, Some(body))),
            },
            Formula::Quantified(_, locals, inner) => {
                rules::Literal::Every(Box::new(self.every_element(body, locals, *inner)))
            }
            Formula::Literal(_) | Formula::And(_) | Formula::Or(_) => {
                rules::Literal::positive(self.helper_for("any", formula, Some(body)))
            }
        };
        self.push(body, literal);
    }

    /// An alternative that derives nothing is a way out, so `every` need only go through the values where those fail.
    fn every_element(&mut self, body: &mut Body<'_>, locals: Vec<VariableId>, inner: Formula) -> Element {
        let (mut needed, ways_out) = self.ways_out(&locals, inner);
        let condition = ways_out.map(|condition| {
            let was_off_loop = std::mem::replace(&mut self.is_off_loop, true);
            let atom = self.atom_for_formula("where", condition, body);
            self.is_off_loop = was_off_loop;
            rules::Literal::positive(atom)
        });
        if let Some(atom) =
            condition.as_ref().and_then(rules::Literal::positive_atom).filter(|_| !self.is_plain_atom(&needed))
        {
            needed = Formula::And(vec![Formula::of_atom(false, atom.clone(), self.origin), needed]);
        }
        let atom = self.atom_for_formula("each", needed, body);
        if condition.is_none() {
            self.push_witness(body, &atom, &locals);
        }
        Element { atom, locals, condition: condition.into_iter().collect() }
    }

    fn atom_for_formula(&mut self, purpose: &str, formula: Formula, body: &Body<'_>) -> Atom {
        let own = formula.literal().and_then(Literal::atom).filter(|_| self.is_plain_atom(&formula)).cloned();
        own.unwrap_or_else(|| self.helper_for(purpose, formula, Some(body)))
    }

    /// What holds for every value holds for the first, and that atom can provide the other variables.
    fn push_witness(&mut self, body: &mut Body<'_>, atom: &Atom, locals: &[VariableId]) {
        let open: Vec<_> =
            atom.variables().into_iter().filter(|id| !locals.contains(id) && !body.provided.provides(*id)).collect();
        if self.combinations(&open) > self.tuning.small_listing && !open.is_empty() {
            self.program.record.note(Method::WitnessForEvery);
            let first = |variable: VariableId| {
                self.program.vocabulary.values(variable).iter().next().filter(|_| locals.contains(&variable))
            };
            let replace = |variable: VariableId| first(variable).map_or(Term::Variable(variable), Term::Value);
            let arguments = atom.arguments.iter().map(|argument| argument.substituted(&replace)).collect();
            self.push(body, rules::Literal::positive(Atom { predicate: atom.predicate, arguments }));
        }
    }

    pub(super) fn push(&self, body: &mut Body<'_>, literal: rules::Literal) {
        body.provided.add(body.literals.len(), &literal);
        if !literal.atoms().any(|atom| self.is_recursive(atom.predicate)) {
            body.provided_steadily.add(body.literals.len(), &literal);
        }
        body.literals.push(literal);
    }

    /// Lists only as much of a wide type as the body's comparisons allow.
    fn narrow(&mut self, body: &mut Body<'_>) {
        let vocabulary = &self.program.vocabulary;
        let mut narrowed = indexmap::IndexMap::<VariableId, Set>::new();
        // The second round carries bounds through comparisons of two variables.
        for literal in body.literals.iter().chain(&body.literals) {
            let rules::Literal::Compare(left, relation, right) = literal else { continue };
            for (side, relation, other) in [(left, *relation, right), (right, relation.mirrored(), left)] {
                let is_wide = |id: &VariableId| {
                    vocabulary.values(*id).len() > self.tuning.small_listing && !body.can_provide(*id)
                };
                let Some(variable) = side.variable().filter(is_wide) else { continue };
                let values = |id: VariableId| narrowed.get(&id).unwrap_or_else(|| vocabulary.values(id));
                let bounds = other.bounds(&|id| values(id).bounds(), &mut Risks::default());
                let Some(allowed) = bounds.standing_in(relation) else { continue };
                let kept = values(variable).intersection(&allowed);
                narrowed.insert(variable, kept);
            }
        }
        narrowed.sort_by(|_, one, _, other| one.len().cmp(&other.len()));
        for (variable, members) in narrowed {
            let worthwhile = members.len() <= MAX_LISTED.min(self.program.vocabulary.values(variable).len() / 2)
                || (members.len() <= MAX_LISTED && self.program.vocabulary.values(variable).len() > MAX_LISTED);
            if worthwhile
                && members.ranges().len() <= self.tuning.compact_type.max(1)
                && !body.provided.provides(variable)
            {
                self.program.record.note(Method::NarrowedType);
                let of_type = self.program.vocabulary.add_set(members, self.origin);
                self.push(body, rules::Literal::Member(variable, of_type));
            }
        }
    }

    /// A helper only matters where the rule that uses it holds, so that rule's atoms may provide its variables.
    pub(super) fn borrow_providers(&mut self, body: &mut Body<'_>, mut variables: Variables) {
        let Some(outer) = body.outer else { return };
        variables.extend(rules::variables_of(&body.literals));
        if self.tuning.is_careful && body.literals.iter().any(|literal| literal.is_fallible(&self.program.vocabulary)) {
            self.borrow_guards(body, outer, &variables);
        }
        let open = |body: &Body<'_>| -> Vec<_> {
            variables.iter().copied().filter(|&id| !body.provided.provides(id)).collect()
        };
        for (steadily, limit) in [(true, self.tuning.small_listing), (false, self.tuning.large_listing)] {
            let mut wanted = open(body);
            if wanted.is_empty() || (self.is_off_loop && !steadily) || self.combinations(&wanted) <= limit {
                return;
            }
            for lender in std::iter::once(outer).chain(outer.enclosing()) {
                let mut binding = Cow::Borrowed(if steadily { &lender.provided_steadily } else { &lender.provided });
                // An equation may be the only source of an unlisted variable, and wait for values from elsewhere.
                let is_unlisted = |id: VariableId| self.program.vocabulary.type_of(id).is_unlisted;
                if wanted.iter().any(|&id| is_unlisted(id) && !binding.provides(id)) {
                    let comes_from_elsewhere = |&id: &VariableId| {
                        self.program.vocabulary.values(id).len() <= MAX_LISTED && !is_unlisted(id)
                            || lender.outer.is_some_and(|outer| outer.can_provide(id))
                    };
                    let known = rules::variables_of(&lender.literals).into_iter().filter(comes_from_elsewhere);
                    known.for_each(|id| binding.to_mut().assume(id));
                }
                for mut literal in binding.support(&lender.literals, wanted.iter().copied()) {
                    self.weaken(&mut literal, &binding);
                    self.program.record.note(Method::BorrowedBinder);
                    wanted.extend(literal.variables());
                    self.push(body, literal);
                }
                wanted.retain(|&variable| !body.provided.provides(variable));
            }
        }
    }

    /// Lets any value stand for a term of a borrowed atom that could only be worked out by listing a wide type.
    fn weaken(&mut self, literal: &mut rules::Literal, binding: &BoundVariables) {
        let rules::Literal::Atom(_, atom) = literal else { return };
        for argument in &mut atom.arguments {
            argument.for_each_computation(&mut |term| {
                let mut open = term.variables();
                open.retain(|&variable| !binding.provides(variable));
                if !open.is_empty() && self.combinations(&open) > self.tuning.small_listing {
                    *term = Term::Variable(self.program.stand_in(term, self.origin));
                }
            });
        }
    }

    /// Gives a helper the conditions around its use, so that it computes nothing that the rule would not.
    fn borrow_guards(&self, body: &mut Body<'_>, outer: &Body<'_>, variables: &Variables) {
        let around = std::iter::once(outer).chain(outer.enclosing()).flat_map(|lender| &lender.literals);
        let is_on_loop = |literal: &rules::Literal| literal.atoms().any(|atom| self.is_recursive(atom.predicate));
        let mut guards: Vec<_> = around.filter(|literal| !(self.is_off_loop && is_on_loop(literal))).cloned().collect();
        let mut known = rules::variables_of(&guards);
        known.retain(|&variable| {
            let is_few = self.combinations(&[variable]) <= self.tuning.small_listing;
            variables.contains(&variable) || (is_few && !self.program.is_stand_in(variable))
        });
        retain_safe(&mut guards, &known);
        guards.into_iter().for_each(|guard| self.push(body, guard));
    }
}

fn computes(formula: &Formula) -> bool {
    let mut computes = false;
    formula.for_each_literal(&mut |literal| {
        computes |= !literal.totals().is_empty() || literal.terms().any(Term::has_arithmetic);
    });
    computes
}
