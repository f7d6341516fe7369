//! `differences`: difference constraints. Two chosen integers that a rule only compares stay whole until an encoding
//! takes them, so that grounding does not go through all pairs of their values.
//!
//! Sound where each variable stands in one atom and otherwise only in comparisons of integers, and the rule is on no
//! loop: it only moves `some` inward. It keeps all atoms, also when facts are added.
//!
//! `:- at(a,S), at(b,T), S + 3 > T.` becomes `:- #difference{ S,T : at(a,S), at(b,T), S + 3 > T }.`

use rustc_hash::FxHashSet;

use super::{Request, add_domain, chosen_pairs};
use crate::analysis::single_valued;
use crate::program::{PredicateId, Relation, Term, VariableId};
use crate::record::Method;
use crate::rules::{Difference, Literal, Program, Rule, variables_of};

pub fn run(program: &mut Program, request: &Request<'_>) {
    let mut rules = chosen_pairs(program, request);
    rules.retain(|(_, pairs)| !pairs.is_empty());
    let single = if rules.is_empty() { return } else { single_valued::columns(program) };
    for (index, pairs) in rules {
        let (rule, is_fit) = (&program.rules[index], |own: &Difference| {
            is_of_integers(own, program) && pays(own, &single, program, request)
        });
        let arguments = |position: usize| rule.body[position].terms().filter_map(Term::variable);
        let locals = |[one, other]: [usize; 2]| {
            arguments(one).flat_map(move |own| arguments(other).map(move |next| [own, next]))
        };
        let found = pairs.into_iter().find_map(|pair| {
            locals(pair).filter_map(|locals| legal(rule, pair, locals)).find(|found| is_fit(&found.1))
        });
        if let Some((rest, difference)) = found {
            rewrite(program, index, rest, difference);
        }
    }
}

/// The rest of the body and the difference, if these variables of the atoms at these positions make one.
fn legal(rule: &Rule, pair: [usize; 2], locals: [VariableId; 2]) -> Option<(Vec<Literal>, Difference)> {
    let is_local = |variable: &VariableId| locals.contains(variable);
    let (mut condition, mut rest) = (pair.map(|position| rule.body[position].clone()).to_vec(), Vec::new());
    let stands_once = |atom: &Literal| {
        atom.terms().all(Term::is_pattern) && atom.terms().flat_map(Term::variables).filter(is_local).count() == 1
    };
    if locals[0] == locals[1] || !condition.iter().all(stands_once) || rule.head.variables().iter().any(is_local) {
        return None;
    }
    for (_, literal) in rule.body.iter().enumerate().filter(|(position, _)| !pair.contains(position)) {
        if literal.variables().iter().any(is_local) { &mut condition } else { &mut rest }.push(literal.clone());
    }
    Some((rest, Difference { locals, condition }))
}

fn is_of_integers(difference: &Difference, program: &Program) -> bool {
    let comparisons = &difference.condition[2..];
    let is_number = |term: &Term| {
        term.is_arithmetic() && !matches!(term, Term::Shifted(..))
            || term.linear().is_some()
            || term.value().is_some_and(|value| value.as_integer().is_some())
    };
    comparisons.iter().flat_map(Literal::terms).all(is_number)
        && variables_of(comparisons).iter().all(|&variable| !program.vocabulary.bounds(variable).has_symbols())
        && !difference.locals.iter().any(|&local| program.is_stand_in(local))
}

/// An equality is a join, which is as quick as it stands. And only single values have a compact encoding.
fn pays(
    difference: &Difference,
    single: &FxHashSet<(PredicateId, usize)>,
    program: &Program,
    request: &Request<'_>,
) -> bool {
    let is_single = |side: usize| {
        program.vocabulary.values(difference.locals[side]).len() > request.tuning.pairwise
            && difference.side(side).is_some_and(|(atom, column)| single.contains(&(atom.predicate, column)))
    };
    let is_loose = |limits: [Vec<_>; 3]| {
        !limits[2].is_empty() && limits.iter().flatten().all(|(relation, _)| *relation != Relation::Equal)
    };
    difference.limits().is_some_and(is_loose) && is_single(0) && is_single(1)
}

fn rewrite(program: &mut Program, index: usize, mut body: Vec<Literal>, difference: Difference) {
    program.record.note(Method::Differences);
    for atom in &difference.condition[..2] {
        let keys = atom.variables().into_iter().filter(|variable| !difference.locals.contains(variable)).collect();
        body.push(add_domain(program, keys, vec![atom.clone()], program.rules[index].origin));
    }
    body.push(Literal::Difference(Box::new(difference)));
    program.rules[index].body = body;
}
