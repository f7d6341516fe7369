//! Whether comparisons can come out some way, for some values of their variables.

use std::cell;

use super::literals::comparison;
use crate::analysis::values::{Narrowing, interval_of};
use crate::program::bounds::{Bounds, Risks};
use crate::program::search::{Cell, Outcome, Search};
use crate::program::{Fault, Formula, Literal, Program, Quantifier, Relation, Term, VariableId};

/// The steps of one search.
const STEPS: usize = 5000;

/// The work that all searches of a program share, so that checking stays linear.
pub struct Budget(cell::Cell<usize>);

impl Budget {
    pub fn of(program: &Program) -> Self {
        Self(cell::Cell::new(5_000_000 + 500 * program.rules.len()))
    }

    /// False once it is used up.
    pub fn spend(&self, work: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(work));
        self.0.get() > 0
    }

    /// Looks for values of the terms' variables that `possible` accepts.
    pub fn search(&self, terms: &[&Term], narrowing: &Narrowing<'_>, possible: impl Fn(&Cell<'_>) -> bool) -> Outcome {
        let size: usize = terms.iter().map(|term| term.size()).sum();
        let variables: Vec<VariableId> = Term::variables_of(terms.iter().copied());
        let steps = STEPS.min(self.0.get() / size.max(1)).max(variables.len() * 2).max(2);
        Search::new(
            &narrowing.vocabulary.order,
            variables.into_iter().map(|variable| (variable, narrowing.values(variable))),
        )
        .run(steps, |cell| {
            self.spend(size);
            possible(cell)
        })
    }
}

pub fn bounds_in(term: &Term, cell: &Cell<'_>) -> Bounds {
    term.bounds(&|variable| cell.bounds(variable), &mut Risks::default())
}

/// Whether the comparison may hold in the cell. Nothing if it is undefined there.
pub fn may_compare(left: &Term, relation: Relation, right: &Term, cell: &Cell<'_>) -> Option<bool> {
    let value = |term: &Term| term.evaluate(&|variable| cell.value(variable));
    match (value(left), value(right)) {
        (Ok(one), Ok(other)) => return cell.order().holds(&one, relation, &other),
        // That is an error of its own, and no reason to call the comparison impossible.
        (Err(Fault::Overflow), _) | (_, Err(Fault::Overflow)) => return Some(true),
        (Err(fault), _) | (_, Err(fault)) if fault != Fault::Unbound => return None,
        _ if left == right => return Some(matches!(relation, Relation::Equal | Relation::AtMost | Relation::AtLeast)),
        _ => {}
    }
    let (one, other) = (bounds_in(left, cell), bounds_in(right, cell));
    let integers = |term: &Term| interval_of(term, &|variable| cell.bounds(variable), &mut false);
    let by_integers = integers(left).zip(integers(right)).is_some_and(|(one, other)| match relation {
        Relation::Equal => one.0 <= other.1 && other.0 <= one.1,
        Relation::Less => one.0 < other.1,
        Relation::AtMost => one.0 <= other.1,
        Relation::Greater => one.1 > other.0,
        Relation::AtLeast => one.1 >= other.0,
        Relation::Unequal => true,
    });
    let by_functions = relation == Relation::Equal && one.functions && other.functions;
    Some(relation == Relation::Unequal || by_integers || by_functions || (one.names && other.names))
}

/// Whether the formula may have this truth in the cell. Atoms and undefined comparisons may have either.
pub fn may_be(formula: &Formula, truth: bool, cell: &Cell<'_>) -> bool {
    let literal_may_be = |literal: &Literal| {
        let (left, relation, right) = comparison(literal)?;
        may_compare(left, if truth { relation } else { relation.opposite() }, right, cell)
    };
    match formula {
        Formula::Literal(literal) => literal_may_be(literal).unwrap_or(true),
        Formula::Not(inner) => may_be(inner, !truth, cell),
        Formula::Quantified(quantifier, _, inner) => {
            (*quantifier == Quantifier::Some) != truth || may_be(inner, truth, cell)
        }
        Formula::And(_) | Formula::Or(_) if matches!(formula, Formula::And(_)) == truth => {
            formula.parts().iter().all(|part| may_be(part, truth, cell))
        }
        Formula::And(parts) | Formula::Or(parts) => parts.iter().any(|part| may_be(part, truth, cell)),
    }
}
