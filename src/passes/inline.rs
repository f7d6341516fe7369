//! `inline`: unfolding. Puts the body of a hidden predicate in place of its one use, where that use only projects it.
//! Strict L has no variables that stand only in a body, so such predicates are how it writes a join.
//!
//! Sound where the predicate has one plain rule, no facts and one positive use: its atoms then hold just where that
//! body does. A variable is replaced only by one of a type within its own; any other is equated, and keeps its type.
//! It loses hidden atoms.
//!
//! `free(R,T) :- open(R), T < 9. usable(R) :- free(R,T).` becomes `usable(R) :- open(R), T < 9.`

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::Request;
use crate::program::dependencies::Strata;
use crate::program::{Atom, PredicateId, Relation, Term};
use crate::record::Method;
use crate::rules::{Head, Literal, Program, Rule};

/// Bodies do not grow past this, so that a long chain of rules stays cheap.
const LONGEST_BODY: usize = 32;

pub fn run(program: &mut Program, request: &Request<'_>) {
    // For each predicate, how often it is derived and used, and in which rule last.
    let [mut definitions, mut uses] = [(); 2].map(|()| vec![(0, 0); program.vocabulary.predicates.len()]);
    for (index, rule) in program.rules.iter().enumerate() {
        let note = |counts: &mut (usize, usize)| *counts = (counts.0 + 1, index);
        rule.head.atoms().for_each(|atom| note(&mut definitions[atom.predicate.index()]));
        rule.body_atoms().for_each(|atom| note(&mut uses[atom.predicate.index()]));
    }
    let (mut gone, strata) = (vec![false; program.rules.len()], OnceCell::new());
    for predicate in 0..program.facts.len() {
        let ((1, from), (1, into)) = (definitions[predicate], uses[predicate]) else { continue };
        let (callee, caller) = (&program.rules[from], &program.rules[into]);
        if from == into || request.shown.contains(&PredicateId::new(predicate)) {
            continue;
        }
        let call = legal(callee, caller, program, request, &strata).filter(|&call| pays(callee, caller, call));
        let Some(call) = call else { continue };
        let (callee, caller) = (callee.clone(), caller.clone());
        let new = Rule { body: rewritten(&callee, &caller, call, program), ..caller.clone() };
        // An equation gives values to fewer variables than the call did, where a term is only partly a pattern.
        if program.listing(&new) <= program.listing(&callee).saturating_mul(program.listing(&caller)) {
            program.record.note(Method::Inline);
            new.body_atoms().for_each(|atom| uses[atom.predicate.index()].1 = into);
            (program.rules[into], gone[from]) = (new, true);
        }
    }
    program.remove_rules(gone);
}

/// The position of the call.
fn legal(
    callee: &Rule,
    caller: &Rule,
    program: &Program,
    request: &Request<'_>,
    strata: &OnceCell<Strata>,
) -> Option<usize> {
    let Head::Atom(Atom { predicate, .. }) = callee.head else { return None };
    let call = caller
        .body
        .iter()
        .position(|literal| literal.positive_atom().is_some_and(|atom| atom.predicate == predicate))?;
    // A loop of helpers alone could make two models that differ in helpers alone.
    let is_on_helpers_loop = caller.head.atoms().any(|atom| program.is_helper(atom.predicate))
        && caller.is_on_loop(&caller.body[call], strata.get_or_init(|| program.strata()));
    let may_move = [callee, caller].iter().all(|rule| request.may_rearrange(rule, program));
    (!program.has_facts(predicate) && !is_on_helpers_loop && may_move).then_some(call)
}

/// Whether the call has all of the caller's variables, and the head drops some of them.
fn pays(callee: &Rule, caller: &Rule, call: usize) -> bool {
    let given = caller.body[call].variables().len();
    // In a constraint, the whole condition stands a better chance of a compact encoding.
    let hides_variables = callee.variables().len() > callee.head.variables().len();
    callee.body.len() + caller.body.len() <= LONGEST_BODY
        && given == caller.variables().len()
        && given > caller.head.variables().len()
        && (!hides_variables || matches!(caller.head, Head::Never))
}

/// The caller's new body.
fn rewritten(callee: &Rule, caller: &Rule, call: usize, program: &mut Program) -> Vec<Literal> {
    let (vocabulary, mut renaming, mut equated) = (&program.vocabulary, FxHashMap::default(), Vec::new());
    let formals = callee.head.atoms().flat_map(|head| &head.arguments);
    for (formal, actual) in formals.zip(caller.body[call].terms()) {
        match formal.variable().zip(actual.variable()) {
            Some((own, given))
                if !renaming.contains_key(&own) && vocabulary.values(given).is_subset(vocabulary.values(own)) =>
            {
                renaming.insert(own, given);
            }
            _ => equated.push((formal, actual)),
        }
    }
    let mut inlined = program.renamed_apart(callee, &mut renaming);
    for (formal, actual) in equated {
        let formal = formal.substituted(&|variable| Term::Variable(renaming[&variable]));
        inlined.push(Literal::Compare(formal, Relation::Equal, actual.clone()));
    }
    [&caller.body[..call], &inlined, &caller.body[call + 1..]].concat()
}
