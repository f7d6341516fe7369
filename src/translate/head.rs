//! Heads: choices, constraints, counts, and any nesting of `and`, `or` and quantifiers.

use rustc_hash::FxHashSet;

use super::Translator;
use super::body::Body;
use super::normal::{Use, exists};
use crate::program::{Atom, Claim, Count, Formula, Head, Literal, Quantifier, Relation, Rule, Term, VariableId};
use crate::record::Method;
use crate::rules::{self, Element, Function, Summand, Total, Variables};

/// A head or body up to this size is repeated rather than given a helper.
const REPEATABLE: usize = 12;

impl Translator<'_> {
    pub(super) fn rule(&mut self, rule: &Rule) {
        let (head, mut conditions) = rule.defined_head(&self.program.vocabulary);
        let body = if conditions.is_empty() {
            rule.body.clone()
        } else {
            conditions.insert(0, rule.body.clone());
            Formula::And(conditions)
        };
        match head {
            Head::Sentence(sentence) => self.require(&sentence, body),
            Head::Maybe(atom, _) => self.conclude(rules::Head::Choice(atom), &body, Use::Support),
            Head::Require(sentence) => self.check(&sentence, body),
            Head::Count(count) => self.count(*count, body),
        }
    }

    /// The normal body, with `some` over the variables that the head does not need.
    fn closed(&self, body: &Formula, needed: &Variables, usage: Use) -> Formula {
        let idle: Vec<_> = body.free_variables().into_iter().filter(|variable| !needed.contains(variable)).collect();
        exists(&idle, self.normal(body, usage))
    }

    fn conclude(&mut self, head: rules::Head, body: &Formula, usage: Use) {
        let mut body = self.closed(body, &head.variables(), usage);
        let head_size: usize = head.atoms().flat_map(|atom| &atom.arguments).map(Term::size).sum();
        if head_size > 4 * REPEATABLE {
            body = Formula::And(vec![body]);
        }
        self.define(&head, body, None);
    }

    fn forbidden(&self) -> rules::Head {
        self.violation.clone().map_or(rules::Head::Never, rules::Head::Atom)
    }

    /// Emits constraints that rule out the body where the sentence fails.
    fn check(&mut self, sentence: &Formula, body: Formula) {
        if let Formula::And(parts) = sentence
            && parts.len() <= REPEATABLE
        {
            return parts.iter().for_each(|part| self.check(part, body.clone()));
        }
        self.conclude(self.forbidden(), &Formula::And(vec![body, Formula::negation(sentence.clone())]), Use::Test);
    }

    /// Emits rules that make the sentence hold wherever the body does.
    fn require(&mut self, sentence: &Formula, body: Formula) {
        match sentence {
            _ if !sentence.has_positive() => {
                let violated = Formula::And(vec![body, Formula::negation(sentence.clone())]);
                self.conclude(self.forbidden(), &violated, Use::Test);
            }
            Formula::Literal(Literal { claim: Claim::Atom(atom), .. }) => {
                self.conclude(rules::Head::Atom(atom.clone()), &body, Use::Support);
            }
            Formula::And(parts) => {
                let body = self.shared(body, sentence);
                parts.iter().for_each(|part| self.require(part, body.clone()));
            }
            Formula::Quantified(Quantifier::Every, variables, _) if self.program.vocabulary.lack_values(variables) => {}
            Formula::Quantified(Quantifier::Every, _, inner) => self.require(inner, body),
            _ => self.require_one_of(sentence, body),
        }
    }

    /// The body, or an atom for it if it is too large to repeat for each part of a head.
    fn shared(&mut self, body: Formula, head: &Formula) -> Formula {
        let mut size = 0;
        body.walk(&mut |formula| {
            size += match formula {
                Formula::Literal(literal) => 1 + literal.terms().map(Term::size).sum::<usize>(),
                Formula::And(_) => 0,
                _ => REPEATABLE,
            }
        });
        if size <= REPEATABLE {
            return body;
        }
        let mut needed = self.forbidden().variables();
        needed.extend(head.free_variables());
        let closed = self.closed(&body, &needed, Use::Support);
        // An atom for what never holds would leave the head's variables without values.
        if matches!(&closed, Formula::Or(parts) if parts.is_empty()) {
            return closed;
        }
        self.program.record.note(Method::SharedBody);
        Formula::of_atom(false, self.helper_for("if", closed, None), self.origin)
    }

    fn require_one_of(&mut self, sentence: &Formula, body: Formula) {
        let (derivable, tested): (Vec<_>, Vec<_>) =
            self.alternatives(sentence).into_iter().partition(Formula::has_positive);
        // An alternative that derives nothing is a way out: the others are required where it fails.
        let failed = tested.into_iter().map(Formula::negation);
        let body = Formula::And(std::iter::once(body).chain(failed).collect());
        if let [only] = &derivable[..]
            && !matches!(only, Formula::Quantified(Quantifier::Some, ..))
        {
            return self.require(only, body);
        }
        let possible: Vec<_> = derivable
            .iter()
            .map(under_some)
            .filter(|(locals, _)| !self.program.vocabulary.lack_values(locals))
            .collect();
        if possible.is_empty() {
            return self.conclude(self.forbidden(), &body, Use::Test);
        }
        let closed = self.closed(&body, &sentence.free_variables().into_iter().collect(), Use::Support);
        if matches!(&closed, Formula::Or(parts) if parts.is_empty()) {
            return;
        }
        let body = self.body(closed, None);
        // Clingo loses instances of recursive rules over a predicate that only a conditional disjunction makes grow,
        // if it had atoms before. A helper in its place has a plain rule too.
        let is_recursive =
            body.literals.iter().flat_map(rules::Literal::atoms).any(|atom| self.is_recursive(atom.predicate));
        let needs_helpers = is_recursive && possible.iter().any(|(locals, _)| !locals.is_empty());
        let elements = possible.into_iter().map(|(mut locals, part)| {
            let is_own =
                part.literal().and_then(Literal::atom).is_some_and(|atom| !self.program.is_helper(atom.predicate));
            let atom =
                if needs_helpers && is_own { self.helper_for_part(part, &body) } else { self.atom_for(part, &body) };
            let used = atom.variables();
            locals.retain(|local| used.contains(local));
            Element { atom, locals, condition: Vec::new() }
        });
        let head = rules::Head::Disjunction(elements.collect());
        self.emit(head, body.literals);
    }

    /// Moves `some` inside `or`. A helper for the `or` could derive either side from the other, and the solver can
    /// take exponential time to rule that out.
    fn alternatives(&self, sentence: &Formula) -> Vec<Formula> {
        match sentence {
            Formula::Or(parts) => parts.iter().flat_map(|part| self.alternatives(part)).collect(),
            Formula::Quantified(Quantifier::Some, variables, inner)
                if !self.program.vocabulary.lack_values(variables) =>
            {
                let bound: FxHashSet<_> = variables.iter().collect();
                let bind = |part: Formula| {
                    let used = part.free_variables().into_iter().filter(|variable| bound.contains(variable));
                    Formula::quantified(Quantifier::Some, used.collect(), part)
                };
                self.alternatives(inner).into_iter().map(bind).collect()
            }
            _ => vec![sentence.clone()],
        }
    }

    /// An atom that implies this part of a head, and that the part implies.
    fn atom_for(&mut self, part: &Formula, body: &Body<'_>) -> Atom {
        part.literal().and_then(Literal::positive_atom).cloned().unwrap_or_else(|| self.helper_for_part(part, body))
    }

    fn helper_for_part(&mut self, part: &Formula, body: &Body<'_>) -> Atom {
        self.program.record.note(Method::HelperInAHead);
        let is_vacuous =
            matches!(part, Formula::Quantified(_, variables, _) if self.program.vocabulary.lack_values(variables));
        let mut named = |inner: &Formula| {
            if inner.has_positive() {
                Formula::of_atom(false, self.atom_for(inner, body), self.origin)
            } else {
                inner.clone()
            }
        };
        let shallow = match part {
            Formula::And(parts) => Formula::And(parts.iter().map(named).collect()),
            Formula::Or(parts) => Formula::Or(parts.iter().map(named).collect()),
            Formula::Quantified(Quantifier::Every, ..) if is_vacuous => Formula::TRUE,
            Formula::Quantified(Quantifier::Some, ..) if is_vacuous => Formula::FALSE,
            Formula::Quantified(quantifier, variables, inner) => {
                Formula::quantified(*quantifier, variables.clone(), named(inner))
            }
            Formula::Literal(_) | Formula::Not(_) => part.clone(),
        };
        let atom = self.program.helper_over("part", &shallow.free_variables());
        self.recursive_helpers.insert(atom.predicate);
        self.define(&rules::Head::Atom(atom.clone()), self.normal(&shallow, Use::Support), Some(body));
        // What a helper implies is part of its definition, and no constraint of the user's.
        let violation = self.violation.take();
        self.require(&shallow, Formula::of_atom(false, atom.clone(), self.origin));
        self.violation = violation;
        atom
    }

    fn count(&mut self, count: Count, body: Formula) {
        let Count { lower, atom, counted, upper, span, .. } = count;
        if self.program.vocabulary.lack_values(&counted) {
            let excludes_zero = |bound: Term, relation: Relation| {
                Formula::Literal(Literal::comparison(bound, relation, Term::integer(0), span))
            };
            let unmet =
                Formula::Or(vec![excludes_zero(lower, Relation::Greater), excludes_zero(upper, Relation::Less)]);
            return self.conclude(self.forbidden(), &Formula::And(vec![body, unmet]), Use::Test);
        }
        let guards = [(Relation::AtLeast, lower), (Relation::AtMost, upper)];
        let within = Total::of(Function::Sum, self.distinct_atoms(atom, counted), guards);
        let outside = rules::Literal::from(Total { is_negated: true, ..within });
        let mut needed = self.forbidden().variables();
        needed.extend(outside.variables());
        let closed = self.closed(&body, &needed, Use::Test);
        if !matches!(&closed, Formula::Or(parts) if parts.is_empty()) {
            let mut literals = self.body(closed, None).literals;
            literals.push(outside);
            self.emit(self.forbidden(), literals);
        }
    }

    /// Counts by the variables whose values tell the atoms apart. In `p(X / 2)` that is the quotient, not `X`.
    fn distinct_atoms(&mut self, mut atom: Atom, counted: Vec<VariableId>) -> Summand {
        let solvable = |atom: &Atom| {
            let mut found = Variables::default();
            atom.arguments
                .iter()
                .for_each(|argument| argument.for_each_solvable(&mut |variable| _ = found.insert(variable)));
            found
        };
        let determined = solvable(&atom);
        let (mut locals, mut condition) = (counted.clone(), Vec::new());
        for argument in &mut atom.arguments {
            argument.for_each_computation(&mut |term| {
                if term.variables().iter().any(|variable| counted.contains(variable) && !determined.contains(variable))
                {
                    let value = self.program.stand_in(term, self.origin);
                    let computed = std::mem::replace(term, Term::Variable(value));
                    condition.push(rules::Literal::Compare(Term::Variable(value), Relation::Equal, computed));
                    locals.push(value);
                }
            });
        }
        let telling: Vec<_> = solvable(&atom).into_iter().filter(|variable| locals.contains(variable)).collect();
        condition.insert(0, rules::Literal::positive(atom));
        Summand::counting(&telling, locals, condition)
    }
}

fn under_some(part: &Formula) -> (Vec<VariableId>, &Formula) {
    match part {
        Formula::Quantified(Quantifier::Some, variables, inner) => {
            let (more, innermost) = under_some(inner);
            ([&variables[..], &more].concat(), innermost)
        }
        _ => (Vec::new(), part),
    }
}
