//! Puts a body into the shape that grounds best: flat, with `not` and quantifiers where they cost least.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Translator;
use crate::analysis::binding::{Variables, provide};
use crate::program::{Formula, Literal, Order, Quantifier, VariableId};

/// What a formula's atoms do for the rule that it stands in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// They support its head, so `not not a` differs from `a`.
    Support,
    /// Only their truth matters, as under `not` and in a constraint.
    Test,
}

impl Translator<'_> {
    pub(super) fn normal(&self, formula: &Formula, usage: Use) -> Formula {
        match formula {
            Formula::Literal(literal) => match self.empty_count(literal) {
                Some(instance) => negation(self.normal(&instance, Use::Test)),
                None => decided(literal, &self.program.vocabulary.order).map_or_else(|| formula.clone(), constant),
            },
            Formula::And(parts) => conjunction(parts.iter().map(|part| self.normal(part, usage))),
            Formula::Or(parts) => disjunction(parts.iter().map(|part| self.normal(part, usage))),
            Formula::Not(inner) => self.negated(inner, usage),
            Formula::Quantified(quantifier, variables, _) if self.program.vocabulary.lack_values(variables) => {
                constant(*quantifier == Quantifier::Every)
            }
            Formula::Quantified(Quantifier::Some, variables, inner) => exists(variables, self.normal(inner, usage)),
            Formula::Quantified(Quantifier::Every, variables, inner) => self.every(variables, inner, usage),
        }
    }

    fn negated(&self, formula: &Formula, usage: Use) -> Formula {
        let vocabulary = &self.program.vocabulary;
        let tests = usage == Use::Test;
        match formula {
            Formula::Literal(literal)
                if literal.is_total(vocabulary) && (tests || !literal.negated || literal.atom().is_none()) =>
            {
                self.normal(&Formula::Literal(Literal { negated: !literal.negated, ..literal.clone() }), usage)
            }
            Formula::Or(parts) => conjunction(parts.iter().map(|part| self.negated(part, usage))),
            // Negated, its atoms are positive, and can give variables their values.
            Formula::And(parts) if parts.len() == 1 || (tests && !formula.has_positive()) => {
                disjunction(parts.iter().map(|part| self.negated(part, usage)))
            }

            Formula::Not(inner) if tests => self.normal(inner, usage),
            Formula::Quantified(Quantifier::Every, variables, inner)
                if tests && !vocabulary.lack_values(variables) && !self.is_plain_atom(inner) =>
            {
                exists(variables, self.negated(inner, usage))
            }
            _ => negation(self.normal(formula, Use::Test)),
        }
    }

    fn every(&self, variables: &[VariableId], inner: &Formula, usage: Use) -> Formula {
        if let Formula::And(parts) = inner {
            return conjunction(parts.iter().map(|part| self.every(variables, part, usage)));
        }
        let variables = occurring(variables, inner);
        let mut supports_itself = false;
        inner.for_each_positive(&mut |atom, _| {
            supports_itself |= usage == Use::Support && self.is_recursive(atom.predicate)
        });
        if variables.is_empty() || supports_itself || self.is_plain_atom(inner) {
            let inner = self.normal(inner, usage);
            return Formula::quantified(Quantifier::Every, occurring(&variables, &inner), inner);
        }
        // Looking for a counterexample need not go through the whole type.
        negation(exists(&variables, self.negated(inner, Use::Test)))
    }

    /// Takes the alternatives that lie off the loop out of what `every` asks for. Returns the rest, and the condition
    /// under which those fail. Over few values, or where that condition gives them no values, it does not pay.
    pub(super) fn ways_out(&self, locals: &[VariableId], inner: Formula) -> (Formula, Option<Formula>) {
        let Formula::Or(parts) = &inner else { return (inner, None) };
        let is_way_out = |part: &&Formula| {
            let mut is_on_loop = false;
            part.for_each_literal(&mut |literal| {
                is_on_loop |= literal.atom().is_some_and(|atom| self.is_recursive(atom.predicate))
            });
            !is_on_loop && !part.has_positive()
        };
        let (out, needed): (Vec<_>, Vec<_>) = parts.iter().partition(is_way_out);
        let condition = conjunction(out.iter().map(|part| self.negated(part, Use::Test)));
        let mut provided: Variables =
            inner.free_variables().into_iter().filter(|variable| !locals.contains(variable)).collect();
        provide(&condition, &self.program.vocabulary, &mut provided);
        let pays = locals.iter().any(|local| provided.contains(local))
            && self.combinations(locals) > self.tuning.counted_every;
        if pays && !needed.is_empty() {
            (disjunction(needed.into_iter().cloned()), Some(condition))
        } else {
            (inner, None)
        }
    }

    /// Whether it is a positive atom with nothing to compute, which can stand in a conditional literal.
    pub(super) fn is_plain_atom(&self, formula: &Formula) -> bool {
        matches!(formula, Formula::Literal(literal)
            if literal.positive_atom().is_some() && !literal.terms().any(|term| term.has_arithmetic()))
    }
}

fn decided(literal: &Literal, order: &Order) -> Option<bool> {
    let (left, relation, right) = literal.compared()?;
    Some(order.holds(left.value()?, relation, right.value()?) == Some(true))
}

fn constant(truth: bool) -> Formula {
    if truth { Formula::TRUE } else { Formula::FALSE }
}

fn negation(formula: Formula) -> Formula {
    match formula {
        Formula::And(parts) if parts.is_empty() => Formula::FALSE,
        Formula::Or(parts) if parts.is_empty() => Formula::TRUE,
        _ => Formula::negation(formula),
    }
}

fn conjunction(parts: impl Iterator<Item = Formula>) -> Formula {
    let mut flat = Vec::new();
    for part in parts {
        match part {
            Formula::And(inner) => flat.extend(inner),
            Formula::Or(inner) if inner.is_empty() => return Formula::FALSE,
            _ => flat.push(part),
        }
    }
    if flat.len() == 1 { flat.remove(0) } else { Formula::And(flat) }
}

fn disjunction(parts: impl Iterator<Item = Formula>) -> Formula {
    let mut flat = Vec::new();
    for part in parts {
        match part {
            Formula::Or(inner) => flat.extend(inner),
            Formula::And(inner) if inner.is_empty() => return Formula::TRUE,
            _ => flat.push(part),
        }
    }
    if flat.len() == 1 { flat.remove(0) } else { Formula::Or(flat) }
}

fn occurring(variables: &[VariableId], formula: &Formula) -> Vec<VariableId> {
    let free: FxHashSet<_> = formula.free_variables().into_iter().collect();
    variables.iter().copied().filter(|variable| free.contains(variable)).collect()
}

/// `some` over variables that have values, with each variable bound as far inside as it can be.
pub fn exists(variables: &[VariableId], formula: Formula) -> Formula {
    if variables.is_empty() { formula } else { bind_inside(&variables.iter().copied().collect(), formula) }
}

fn bind_inside(variables: &FxHashSet<VariableId>, formula: Formula) -> Formula {
    let own = |formula: &Formula| -> Vec<_> {
        formula.free_variables().into_iter().filter(|id| variables.contains(id)).collect()
    };
    match formula {
        Formula::Or(parts) => Formula::Or(parts.into_iter().map(|part| bind_inside(variables, part)).collect()),
        Formula::And(parts) => {
            let mut users = FxHashMap::<VariableId, usize>::default();
            parts.iter().flat_map(own).for_each(|variable| *users.entry(variable).or_default() += 1);
            let inside = parts.into_iter().map(|part| {
                let private: Vec<_> = own(&part).into_iter().filter(|variable| users[variable] == 1).collect();
                exists(&private, part)
            });
            let whole = Formula::And(inside.collect());
            Formula::quantified(Quantifier::Some, own(&whole), whole)
        }
        _ => Formula::quantified(Quantifier::Some, own(&formula), formula),
    }
}
