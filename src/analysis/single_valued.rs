//! The columns in which the constraints seem to allow one value for each key, as in `|{starts(T, time S)}| = 1`.
//!
//! This only tells where a pass may pay. What is sure is read off the ground program, in `encode::invariants`.

use rustc_hash::FxHashSet;

use crate::program::{Order, PredicateId, Relation, Term};
use crate::rules::{Function, Head, Literal, Program, Total, Variables};

/// How many rules a value is followed through.
const LONGEST_CHAIN: usize = 8;

pub fn columns(program: &Program) -> FxHashSet<(PredicateId, usize)> {
    let mentions = |term: &Term, variables: &Variables| term.variables().iter().any(|own| variables.contains(own));
    let mut found = FxHashSet::default();
    let constraints = program.rules.iter().filter(|rule| matches!(rule.head, Head::Never));
    let totals = constraints.flat_map(|rule| &rule.body).filter_map(Literal::total);
    for summand in totals.filter(|total| may_hold_at_two(total)).flat_map(|total| &total.summands) {
        let locals = summand.locals.iter().copied().collect();
        for atom in summand.condition.iter().filter_map(Literal::positive_atom) {
            let counted = atom.arguments.iter().enumerate().filter(|(_, term)| mentions(term, &locals));
            found.extend(counted.map(|(column, _)| (atom.predicate, column)));
        }
    }
    // What is computed from one value has one value.
    for _ in 0..LONGEST_CHAIN {
        let before = found.len();
        for rule in &program.rules {
            let (Head::Atom(head), mut single) = (&rule.head, Variables::default()) else { continue };
            for atom in rule.body.iter().filter_map(Literal::positive_atom) {
                let own =
                    atom.arguments.iter().enumerate().filter(|(column, _)| found.contains(&(atom.predicate, *column)));
                single.extend(own.flat_map(|(_, term)| term.variables()));
            }
            for literal in rule.body.iter().filter(|literal| matches!(literal, Literal::Compare(_, Relation::Equal, _)))
            {
                if !literal.variables().is_disjoint(&single) {
                    single.extend(literal.variables());
                }
            }
            let computed = head.arguments.iter().enumerate().filter(|(_, term)| mentions(term, &single));
            found.extend(computed.map(|(column, _)| (head.predicate, column)));
        }
        if found.len() == before {
            break;
        }
    }
    found
}

fn may_hold_at_two(total: &Total) -> bool {
    let meets = |(relation, term): &(Relation, Term)| Order::default().holds(&2.into(), *relation, term.value()?);
    let met: Option<Vec<_>> = total.guards.iter().map(meets).collect();
    total.function == Function::Sum
        && (!total.is_count() || met.is_none_or(|met| met.contains(&false) == total.is_negated))
}
