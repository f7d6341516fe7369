//! Bodies: a normal formula becomes literals, with a helper predicate for each nested part.

use super::{Translator, tally};
use crate::asp::{self, Element, Head, Sign, Variables};
use crate::binding::Provision;
use crate::limits::MAX_LISTED;
use crate::program::bounds::Risks;
use crate::program::{Atom, Formula, Literal, Quantifier, Set, Term, VariableId};

/// The literals of a body so far, inside those of the rules that use its head.
#[derive(Default)]
pub struct Body<'a> {
    pub literals: Vec<asp::Literal>,
    provided: Provision,
    /// What is provided without the literals that depend on the rule's own head.
    provided_steadily: Provision,
    outer: Option<&'a Body<'a>>,
}

impl Body<'_> {
    fn enclosing(&self) -> impl Iterator<Item = &Body<'_>> {
        std::iter::successors(self.outer, |body| body.outer)
    }

    fn can_provide(&self, variable: VariableId) -> bool {
        self.provided.provides(variable) || self.enclosing().any(|body| body.provided.provides(variable))
    }
}

impl Translator<'_> {
    /// Emits a rule for each alternative of the formula.
    pub(super) fn define(&mut self, head: &Head, formula: Formula, outer: Option<&Body<'_>>) {
        let alternatives = if let Formula::Or(parts) = formula { parts } else { vec![formula] };
        for alternative in alternatives {
            let mut body = self.body(alternative, outer);
            self.borrow_providers(&mut body, head.variables());
            self.emit(head.clone(), body.literals);
        }
    }

    pub(super) fn helper_for(&mut self, purpose: &str, formula: Formula, outer: Option<&Body<'_>>) -> Atom {
        let atom = self.asp.helper_over(purpose, &formula.free_variables());
        self.define(&Head::Atom(atom.clone()), formula, outer);
        atom
    }

    pub(super) fn body<'b>(&mut self, formula: Formula, outer: Option<&'b Body<'b>>) -> Body<'b> {
        let mut body = Body { outer, ..Body::default() };
        let mut nested = Vec::new();
        self.add_literals(&mut body, formula, &mut nested);
        // The parts that provide their own variables come first, so that the others can borrow them.
        let (independent, dependent): (Vec<_>, Vec<_>) = nested.into_iter().partition(provides_itself);
        independent.into_iter().for_each(|part| self.add_nested(&mut body, part));
        self.narrow(&mut body);
        dependent.into_iter().for_each(|part| self.add_nested(&mut body, part));
        body
    }

    fn add_literals(&self, body: &mut Body<'_>, formula: Formula, nested: &mut Vec<Formula>) {
        match formula {
            Formula::Literal(literal) => self.push(body, plain(literal)),
            Formula::And(parts) => parts.into_iter().for_each(|part| self.add_literals(body, part, nested)),
            Formula::Quantified(Quantifier::Some, _, inner) => self.add_literals(body, *inner, nested),
            _ => nested.push(formula),
        }
    }

    fn add_nested(&mut self, body: &mut Body<'_>, formula: Formula) {
        let literal = match formula {
            Formula::Not(inner) => match *inner {
                Formula::Literal(literal) if literal.atom().is_some() && literal.is_total(&self.asp.vocabulary) => {
                    let sign = if literal.negated { Sign::NotNot } else { Sign::Not };
                    literal.atom().map(|atom| asp::Literal::Atom(sign, atom.clone()))
                }
                inner => Some(asp::Literal::Atom(Sign::Not, self.helper_for("case", inner, Some(body)))),
            },
            Formula::Quantified(_, locals, inner) => {
                let atom = match &*inner {
                    Formula::Literal(literal) if self.is_plain_atom(&inner) => literal.atom().cloned(),
                    _ => Some(self.helper_for("each", *inner, Some(body))),
                };
                atom.map(|atom| {
                    self.push_witness(body, &atom, &locals);
                    asp::Literal::Every(Box::new(Element::new(atom, locals)))
                })
            }
            _ => Some(asp::Literal::positive(self.helper_for("any", formula, Some(body)))),
        };
        literal.into_iter().for_each(|literal| self.push(body, literal));
    }

    /// What holds for every value holds for the first, and that atom can provide the other variables.
    fn push_witness(&self, body: &mut Body<'_>, atom: &Atom, locals: &[VariableId]) {
        let open: Vec<_> =
            atom.variables().into_iter().filter(|id| !locals.contains(id) && !body.provided.provides(*id)).collect();
        if self.combinations(&open) > self.thresholds.small_listing && !open.is_empty() {
            tally("witness for every");
            let first = |variable: VariableId| {
                self.asp.vocabulary.values(variable).iter().next().filter(|_| locals.contains(&variable))
            };
            let replace = |variable: VariableId| first(variable).map_or(Term::Variable(variable), Term::Value);
            let arguments = atom.arguments.iter().map(|argument| argument.substituted(&replace)).collect();
            self.push(body, asp::Literal::positive(Atom { predicate: atom.predicate, arguments }));
        }
    }

    pub(super) fn push(&self, body: &mut Body<'_>, literal: asp::Literal) {
        body.provided.add(body.literals.len(), &literal);
        if !literal.atoms().any(|atom| self.is_recursive(atom.predicate)) {
            body.provided_steadily.add(body.literals.len(), &literal);
        }
        body.literals.push(literal);
    }

    /// Lists only as much of a wide type as the body's comparisons allow.
    fn narrow(&mut self, body: &mut Body<'_>) {
        let vocabulary = &self.asp.vocabulary;
        let mut narrowed = indexmap::IndexMap::<VariableId, Set>::new();
        // The second round carries bounds through comparisons of two variables.
        for literal in body.literals.iter().chain(&body.literals) {
            let asp::Literal::Compare(left, relation, right) = literal else { continue };
            for (side, relation, other) in [(left, *relation, right), (right, relation.mirrored(), left)] {
                let is_wide = |id: &VariableId| {
                    vocabulary.values(*id).len() > self.thresholds.small_listing && !body.can_provide(*id)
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
            let worthwhile = members.len() <= MAX_LISTED.min(self.asp.vocabulary.values(variable).len() / 2)
                || (members.len() <= MAX_LISTED && self.asp.vocabulary.values(variable).len() > MAX_LISTED);
            if worthwhile
                && members.ranges().len() <= self.thresholds.compact_type.max(1)
                && !body.provided.provides(variable)
            {
                tally("narrowed type");
                let of_type = self.asp.vocabulary.add_set(members, self.origin);
                self.push(body, asp::Literal::Member(variable, of_type));
            }
        }
    }

    /// A helper only matters where the rule that uses it holds, so that rule's atoms may provide its variables.
    fn borrow_providers(&self, body: &mut Body<'_>, mut variables: Variables) {
        let Some(outer) = body.outer else { return };
        variables.extend(asp::variables_of(&body.literals));
        let open = |body: &Body<'_>| -> Vec<_> {
            variables.iter().copied().filter(|&id| !body.provided.provides(id)).collect()
        };
        for (steadily, limit) in [(true, self.thresholds.small_listing), (false, self.thresholds.large_listing)] {
            let mut wanted = open(body);
            if wanted.is_empty() || self.combinations(&wanted) <= limit {
                return;
            }
            for lender in std::iter::once(outer).chain(outer.enclosing()) {
                let provision = if steadily { &lender.provided_steadily } else { &lender.provided };
                for literal in provision.support(&lender.literals, wanted.iter().copied()) {
                    tally("borrowed provider");
                    wanted.extend(literal.variables());
                    self.push(body, literal);
                }
                wanted.retain(|&variable| !body.provided.provides(variable));
            }
        }
    }
}

fn plain(literal: Literal) -> asp::Literal {
    let sign = if literal.negated { Sign::Not } else { Sign::Positive };
    match literal.claim {
        crate::program::Claim::Atom(atom) => asp::Literal::Atom(sign, atom),
        crate::program::Claim::Measured(_) => unreachable!("the checker makes no totals"),
        crate::program::Claim::Comparison(parts) => {
            let (left, relation, right) = *parts;
            asp::Literal::Compare(left, if literal.negated { relation.opposite() } else { relation }, right)
        }
    }
}

fn provides_itself(formula: &Formula) -> bool {
    let provided = provided_by(formula);
    formula.free_variables().iter().all(|variable| provided.contains(variable))
}

fn provided_by(formula: &Formula) -> Variables {
    let mut provided = Variables::default();
    match formula {
        Formula::Literal(literal) => {
            let (provision, variables) =
                (Provision::of([&plain(literal.clone())]), Term::variables_of(literal.terms()));
            provided.extend(variables.into_iter().filter(|&variable| provision.provides(variable)));
        }
        Formula::Or(parts) => {
            provided = parts.iter().map(provided_by).reduce(|shared, other| &shared & &other).unwrap_or_default();
        }
        Formula::Not(_) => {}
        Formula::And(_) | Formula::Quantified(..) => provided.extend(formula.parts().iter().flat_map(provided_by)),
    }
    provided
}
