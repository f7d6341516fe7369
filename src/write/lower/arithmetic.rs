//! Keeps arithmetic away from what clingo gets wrong, complains about or dies of.
//!
//! A risky term moves into the head of a table, where it is evaluated only after all guards have passed.
//! A very long one is cut into steps, because clingo recurses over it.

use super::reach::Reach;
use super::{Lowering, Pending};
use crate::analysis::binding::BoundVariables;
use crate::analysis::listing::Context;
use crate::limits::MAX_INTEGER;
use crate::program::bounds::Bounds;
use crate::program::{Atom, Operator, Relation, Term};
use crate::record::Method;
use crate::rules::{self, Element, Head, Literal, Rule, Summand};

/// A conjunction whose terms are being tamed.
struct Site {
    reach: Reach,
    /// Its literals that are tame as they stand.
    context: Context,
    /// The variables that those give values. One of an unlisted type has no other source.
    provided: BoundVariables,
    /// The literals that define the new variables.
    added: Vec<Literal>,
}

impl Lowering<'_> {
    pub(super) fn tame_arithmetic(&mut self, rule: &mut Rule) {
        let in_elements = rule.head.elements().iter().flat_map(|element| &element.atom.arguments);
        let chosen = if let Head::Choice(atom) = &rule.head { &atom.arguments[..] } else { &[] };
        let mut terms = rule.body.iter().flat_map(Literal::terms).chain(in_elements).chain(chosen);
        let head_is_deep =
            rule.head.atoms().flat_map(|atom| &atom.arguments).any(|term| depth(term) > self.tuning.term_depth);
        if !head_is_deep && !terms.any(Term::has_arithmetic) {
            return;
        }
        drop(terms);
        let mut site = self.site(&rule.body, rule.variables());
        rule.body.iter_mut().for_each(|literal| self.tame_literal(literal, &mut site));
        match &mut rule.head {
            // A head is evaluated last, so only its depth matters.
            Head::Atom(atom) | Head::Domain(atom) => self.name_computations(atom, &mut site, |_, _| false),
            // Clingo evaluates a chosen atom among the body's literals, and so perhaps before its guards.
            Head::Choice(atom) => self.name_computations(atom, &mut site, is_risky),
            Head::Disjunction(elements) => {
                elements.iter_mut().for_each(|element| self.tame_element(element, &mut site))
            }
            Head::Never | Head::Objective(_) => {}
        }
        rule.body.append(&mut site.added);
    }

    fn site(&mut self, literals: &[Literal], variables: rules::Variables) -> Site {
        let reach = self.reach(literals, variables);
        let is_tame = |literal: &&Literal| {
            let matched = self.matched_values(literal, &reach);
            literal.terms().zip(matched).all(|(term, values)| {
                let mut tame = true;
                for_each_computation(&mut term.clone(), values, &mut |computation, values| {
                    tame &= !is_risky(computation, &reach)
                        && !self.matches_badly(computation, values)
                        && !self.is_deep(computation);
                });
                tame
            })
        };
        let tame: Vec<_> = literals.iter().filter(is_tame).cloned().collect();
        let (mut provided, mut listed) = (BoundVariables::of(&tame), rules::variables_of(&tame));
        listed.retain(|&variable| {
            !self.program.vocabulary.type_of(variable).is_unlisted && !self.program.is_stand_in(variable)
        });
        provided.complete(&listed, |_| 0);
        Site { context: Context::new(tame, &self.program), reach, provided, added: Vec::new() }
    }

    /// For each of the literal's terms, the values that clingo may match it against.
    fn matched_values(&mut self, literal: &Literal, reach: &Reach) -> Vec<Bounds> {
        match (literal, literal.positive_atom()) {
            (_, Some(atom)) => {
                let column = |(position, argument): (usize, &Term)| match argument.has_arithmetic() {
                    true => self.columns.values((atom.predicate, position), &self.program.vocabulary).bounds(),
                    false => Bounds::default(),
                };
                atom.arguments.iter().enumerate().map(column).collect()
            }
            (Literal::Compare(left, Relation::Equal, right), _) => vec![reach.of_term(right), reach.of_term(left)],
            (Literal::Total(total), _) => {
                let outcomes = |guard: &(Relation, Term)| {
                    if guard.0 == Relation::Equal { Bounds::WRAPPED } else { Bounds::default() }
                };
                total.guards.iter().map(outcomes).collect()
            }
            _ => literal.terms().map(|_| Bounds::default()).collect(),
        }
    }

    fn tame_literal(&mut self, literal: &mut Literal, site: &mut Site) {
        let matched = self.matched_values(literal, &site.reach);
        for (term, values) in literal.terms_mut().into_iter().zip(matched) {
            for_each_computation(term, values, &mut |computation, values| {
                let matches_badly = self.matches_badly(computation, values);
                if matches_badly || is_risky(computation, &site.reach) || self.is_deep(computation) {
                    *computation = self.named(computation, matches_badly, site);
                }
            });
        }
    }

    pub(super) fn tame_summand(&mut self, summand: &mut Summand, body: &[Literal]) {
        if !summand.condition.iter().flat_map(Literal::terms).chain([&summand.weight]).any(Term::has_arithmetic) {
            return;
        }
        let literals = [&summand.condition, body].concat();
        let mut variables = rules::variables_of(&literals);
        variables.extend(summand.locals.iter().copied().chain(summand.weight.variables()));
        let mut site = self.site(&literals, variables.clone());
        summand.condition.iter_mut().for_each(|literal| self.tame_literal(literal, &mut site));
        for term in summand.key.iter_mut().chain([&mut summand.weight]) {
            self.name_in_term(term, &mut site, |_, _| false);
        }
        summand.locals.extend(rules::variables_of(&site.added).difference(&variables));
        summand.condition.append(&mut site.added);
    }

    fn name_computations(&mut self, atom: &mut Atom, site: &mut Site, needs_name: fn(&Term, &Reach) -> bool) {
        atom.arguments.iter_mut().for_each(|argument| self.name_in_term(argument, site, needs_name));
    }

    fn name_in_term(&mut self, term: &mut Term, site: &mut Site, needs_name: fn(&Term, &Reach) -> bool) {
        term.for_each_computation(&mut |computation| {
            if self.is_deep(computation) || needs_name(computation, &site.reach) {
                *computation = self.named(computation, false, site);
            }
        });
    }

    /// An alternative of a head may come to stand in a body, where it is evaluated before the guards.
    fn tame_element(&mut self, element: &mut Element, outer: &mut Site) {
        if element.locals.is_empty() {
            return self.name_computations(&mut element.atom, outer, is_risky);
        }
        let vocabulary = &self.program.vocabulary;
        let is_unruly = |term: &Term| {
            let is_small = vocabulary.combinations(&term.variables()) <= self.tuning.large_listing;
            let of_variable =
                |id| if element.locals.contains(&id) { vocabulary.bounds(id) } else { outer.reach.of(id) };
            self.is_deep(term) || (is_small && term.risks(&of_variable).undefined())
        };
        if !element.atom.arguments.iter().any(is_unruly) {
            return;
        }
        let mut atom = Literal::positive(element.atom.clone());
        let variables = atom.variables();
        // A head's condition must not depend on what the program derives, so its tables list their variables.
        let mut site = self.site(&[], variables.clone());
        self.tame_literal(&mut atom, &mut site);
        element.atom = atom.positive_atom().cloned().unwrap_or_else(|| element.atom.clone());
        element.locals.extend(rules::variables_of(&site.added).difference(&variables));
        element.condition.append(&mut site.added);
    }

    /// A variable for the value of an arithmetic term.
    fn named(&mut self, term: &Term, needs_table: bool, site: &mut Site) -> Term {
        let Term::Arithmetic(first, rest) = term else { return term.clone() };
        // Without a table clingo still drops an undefined instance, but says so.
        let is_unlisted = |variable| self.program.vocabulary.type_of(variable).is_unlisted;
        let can_list =
            term.variables().into_iter().all(|variable| !is_unlisted(variable) || site.provided.provides(variable));
        if !can_list && !self.is_deep(term) {
            return term.clone();
        }
        let (start, step) = (site.added.len(), (self.tuning.term_depth / 2).max(1));
        let operand = |lowering: &mut Self, site: &mut Site, operator: Operator, operand: &Term| {
            // A table checks its divisors in its body, so they must be tame themselves.
            let stands_alone = depth(operand) > step || (operator.divides() && is_risky(operand, &site.reach));
            if stands_alone { lowering.named(operand, false, site) } else { operand.clone() }
        };
        let mut value = operand(self, site, Operator::Add, first);
        let mut remaining = &rest[..];
        while !remaining.is_empty() {
            let (now, later) = remaining.split_at(step.min(remaining.len()));
            let operands =
                now.iter().map(|(operator, term)| (*operator, operand(self, site, *operator, term))).collect();
            let piece = Term::Arithmetic(Box::new(value), operands);
            value = Term::Variable(self.program.stand_in(&piece, self.origin));
            let wants_table =
                needs_table || is_risky(&piece, &site.reach) || self.matches_badly(&piece, Bounds::WRAPPED);
            let literal = if wants_table && can_list {
                self.table(piece, value.clone(), start, site)
            } else {
                self.program.record.note(Method::LongTermInSteps);
                Literal::Compare(value.clone(), Relation::Equal, piece)
            };
            site.added.push(literal);
            remaining = later;
        }
        value
    }

    /// An atom that relates the term's variables to its value. `site.added[start..]` defines its new variables.
    fn table(&mut self, term: Term, value: Term, start: usize, site: &Site) -> Literal {
        self.program.record.note(Method::TableOfValues);
        let variables = term.variables();
        let steps = &site.added[start..];
        let mut own = rules::variables_of(steps);
        own.extend(&variables);
        let is_unlisted = |variable: &_| self.program.vocabulary.type_of(*variable).is_unlisted;
        let own: Vec<_> =
            own.into_iter().filter(|variable| is_unlisted(variable) || !self.program.is_stand_in(*variable)).collect();
        let mut body = match own.iter().any(is_unlisted) {
            true => site.context.providers(own),
            false => site.context.for_table(&own, &self.program, self.tuning),
        };
        body.extend_from_slice(steps);
        let mut atom = Atom::over(self.program.helper("value", variables.len() + 1), &variables);
        let mut head = atom.clone();
        head.arguments.push(term);
        self.add_rule(Rule { origin: self.origin, head: Head::Atom(head), body }, Pending::Tame);
        atom.arguments.push(value);
        Literal::positive(atom)
    }

    fn is_deep(&self, term: &Term) -> bool {
        depth(term) > self.tuning.term_depth
    }

    /// Clingo folds a linear term to `m*X + n` and matches it by `(value - n) / m`, all in 32 bits.
    /// That misses values where `m*X` overflows, and kills the process at -2147483648 / -1.
    fn matches_badly(&self, term: &Term, values: Bounds) -> bool {
        let (mut occurrences, mut divides) = (0, false);
        term.for_each_variable(&mut |_| occurrences += 1);
        term.walk(&mut |inner| {
            divides |= matches!(inner, Term::Arithmetic(_, rest) if rest.iter().any(|step| step.0.divides()))
        });
        // What overflows for an unlisted type has been refused.
        let is_unlisted = term.variables().into_iter().any(|id| self.program.vocabulary.type_of(id).is_unlisted);
        if values.integers.is_none() || occurrences != 1 || divides || is_unlisted {
            return false;
        }
        let Some(linear) = term.linear() else { return true };
        let (low, high) = self.program.vocabulary.bounds(linear.variable).integers.unwrap_or_default();
        let largest = i64::from(low).abs().max(i64::from(high).abs()).max(1);
        match linear.factor {
            1 => false,
            -1 => values.allows((linear.offset as i32).wrapping_add(i32::MIN)),
            factor => factor.saturating_mul(largest).saturating_abs() > i64::from(MAX_INTEGER),
        }
    }
}

fn is_risky(term: &Term, reach: &Reach) -> bool {
    let risks = term.risks(&|variable| reach.of(variable));
    risks.undefined() || risks.trap
}

/// How deep clingo recurses over the arithmetic in a term.
fn depth(term: &Term) -> usize {
    match term {
        Term::Function(_, arguments) => arguments.iter().map(depth).max().unwrap_or(0),
        Term::Arithmetic(first, rest) => {
            rest.len() + rest.iter().map(|(_, operand)| depth(operand)).fold(depth(first), usize::max)
        }
        Term::Shifted(parts, _) => 1 + parts.iter().map(depth).max().unwrap_or(0),
        Term::Value(_) | Term::Variable(_) => 0,
    }
}

/// Visits the outermost arithmetic terms, each with the values that it may be matched against.
fn for_each_computation(term: &mut Term, values: Bounds, visit: &mut impl FnMut(&mut Term, Bounds)) {
    let inside = if values.functions { Bounds::WRAPPED } else { Bounds::default() };
    let values = if term.is_arithmetic() { values } else { inside };
    term.for_each_computation(&mut |computation| visit(computation, values));
}
