//! What kind of condition a goal is.

use crate::analysis::binding::Binder;
use crate::date;
use crate::evaluate::{Goal, Shape, binders};
use crate::explain::tracer::Tracer;
use crate::program::Atom;

/// The earlier a goal's rank, the better it is to take values from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Equation,
    /// An atom that is tied to the case by an argument that has a value.
    TiedFact,
    TiedDerived,
    Fact,
    Derived,
    Compound,
    Comparison,
    Test,
}

/// The conjuncts, also from under a `some` that governs several.
pub fn opened<'a>(tracer: &Tracer<'a>, goals: &[Goal<'a>]) -> Vec<Goal<'a>> {
    let mut conjuncts = Vec::new();
    goals.iter().for_each(|goal| goal.conjuncts(&mut conjuncts));
    let open = |goal: Goal<'a>| match goal.shape() {
        Shape::Exists(variables, inner)
            if !tracer.rule_base.vocabulary.lack_values(variables)
                && (matches!(inner.shape(), Shape::All(_))
                    || !tracer.evaluator.bindings.unbound(goal.formula).is_empty()) =>
        {
            opened(tracer, &[inner])
        }
        _ => vec![goal],
    };
    conjuncts.into_iter().flat_map(open).collect()
}

pub fn is_comparison(goal: Goal<'_>) -> bool {
    matches!(goal.shape(), Shape::Literal(literal, _) if literal.compared().is_some())
}

pub fn wants_a_fact(tracer: &Tracer<'_>, goal: Goal<'_>) -> bool {
    wanted_atom(goal).is_some_and(|atom| !tracer.rule_base.has_rules(atom.predicate))
}

/// Whether it orders numbers or dates. A comparison of names sorts cases instead.
pub fn is_threshold(tracer: &Tracer<'_>, goal: Goal<'_>) -> bool {
    let Shape::Literal(literal, _) = goal.shape() else { return false };
    let value = literal
        .compared()
        .filter(|(_, relation, _)| relation.orders())
        .and_then(|(left, ..)| tracer.evaluator.bindings.value(left));
    value.is_some_and(|value| value.as_integer().is_some() || date::of(&value).is_some())
}

/// How far apart the sides of a comparison of numbers are.
pub fn gap(tracer: &Tracer<'_>, goal: Goal<'_>) -> Option<u32> {
    let (left, _, right) = goal.formula.literal()?.compared()?;
    let [left, right] = [left, right].map(|side| tracer.evaluator.bindings.value(side)?.as_integer());
    Some(left?.abs_diff(right?))
}

/// The atom, if the goal is that one holds.
pub fn wanted_atom(goal: Goal<'_>) -> Option<&Atom> {
    let Shape::Literal(literal, goal) = goal.shape() else { return None };
    literal.atom().filter(|_| goal.wanted != literal.negated)
}

pub fn rank(tracer: &Tracer<'_>, goal: Goal<'_>) -> Rank {
    let bindings = &tracer.evaluator.bindings;
    if let Some(atom) = wanted_atom(goal) {
        let is_tied = atom
            .arguments
            .iter()
            .any(|term| term.value().is_some() || term.variables().iter().any(|&id| bindings.has(id)));
        return match (is_tied, tracer.rule_base.has_rules(atom.predicate)) {
            (true, false) => Rank::TiedFact,
            (true, true) => Rank::TiedDerived,
            (false, false) => Rank::Fact,
            (false, true) => Rank::Derived,
        };
    }
    match goal.shape() {
        Shape::Literal(literal, goal) => {
            let is_ready = |binder: &Binder<'_>| binder.is_ready(&|variable| bindings.has(variable));
            match literal.compared() {
                _ if binders(literal, goal.wanted, bindings.vocabulary).iter().any(is_ready) => Rank::Equation,
                Some(_) => Rank::Comparison,
                None => Rank::Test,
            }
        }
        Shape::Any(_) | Shape::ForAll(..) if goal.wanted && goal.formula.has_positive() => Rank::Compound,
        Shape::All(_) | Shape::Any(_) | Shape::ForAll(..) | Shape::Exists(..) => Rank::Test,
    }
}
