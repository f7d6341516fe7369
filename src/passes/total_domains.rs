//! `total-domains`: a semijoin with a total's condition, which gives the rule values that would otherwise be listed.
//!
//! Sound where the total fails over nothing: it can then hold only where the atoms of its condition can. It keeps all
//! atoms, also when facts are added.
//!
//! `big(X) :- #count{ Y : e(X,Y) } > 2.` gains `_domain(X)`, which is a fact wherever `e(X,Y)` can hold.

use std::cell::LazyCell;

use super::{Request, add_domain};
use crate::analysis::binding::BoundVariables;
use crate::program::{Term, Vocabulary};
use crate::record::Method;
use crate::rules::{Literal, Program, Variables, variables_of};

pub fn run(program: &mut Program, request: &Request<'_>) {
    let analysis = LazyCell::new(|| {
        let strata = program.strata();
        (program.open_predicates(&strata), strata)
    });
    let mut found = Vec::new();
    for (index, rule) in program.rules.iter().enumerate() {
        let mut binding = None;
        for literal in &rule.body {
            let Some((shared, atoms)) = legal(literal, &program.vocabulary) else { continue };
            let binding = binding.get_or_insert_with(|| BoundVariables::of(&rule.body));
            let open: Vec<_> = shared.iter().copied().filter(|&variable| !binding.provides(variable)).collect();
            // On a loop that the facts decide, the new atoms alone set the rule going.
            let is_set_going = || {
                let (is_open, strata) = &*analysis;
                rule.is_on_loop(literal, strata) && !rule.head.atoms().any(|atom| is_open[atom.predicate.index()])
            };
            if !open.is_empty()
                && program.vocabulary.combinations(&open) > request.tuning.small_listing
                && !is_set_going()
            {
                open.into_iter().for_each(|variable| binding.assume(variable));
                found.push((index, shared, atoms));
            }
        }
    }
    for (index, shared, atoms) in found {
        program.record.note(Method::TotalDomains);
        let domain = add_domain(program, shared, atoms, program.rules[index].origin);
        program.rules[index].body.push(domain);
    }
}

/// Atoms that must have an instance where the literal holds, and their variables that the rule shares.
fn legal(literal: &Literal, vocabulary: &Vocabulary) -> Option<(Variables, Vec<Literal>)> {
    let [summand] = &literal.total().filter(|total| total.fails_over_nothing(vocabulary))?.summands[..] else {
        return None;
    };
    let is_plain = |inner: &&Literal| inner.positive_atom().is_some() && !inner.terms().any(Term::has_arithmetic);
    let atoms: Vec<_> = summand.condition.iter().filter(is_plain).cloned().collect();
    Some((variables_of(&atoms).into_iter().filter(|variable| !summand.locals.contains(variable)).collect(), atoms))
}
