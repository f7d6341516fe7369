//! Puts the body of a hidden predicate in place of its one use, where that use only projects it.
//!
//! Strict L has no variables that stand only in a body, so such predicates are how it writes a join.

use rustc_hash::FxHashMap;

use crate::asp::{self, Head, Literal, Program, Rule};
use crate::program::{Atom, Relation, Term, VariableId};
use crate::record::Method;

/// Bodies do not grow past this, so that a long chain of rules stays cheap.
const LONGEST_BODY: usize = 32;

pub fn inline(program: &mut Program, shown: &[bool]) {
    let (mut definitions, mut uses) = (vec![(0, 0); shown.len()], vec![(0, 0); shown.len()]);
    for (index, rule) in program.rules.iter().enumerate() {
        let note = |counts: &mut [(usize, usize)], atom: &Atom| {
            counts[atom.predicate.index()] = (counts[atom.predicate.index()].0 + 1, index)
        };
        rule.head.atoms().for_each(|atom| note(&mut definitions, atom));
        rule.body_atoms().for_each(|atom| note(&mut uses, atom));
    }
    let (mut gone, mut strata) = (vec![false; program.rules.len()], None);
    for predicate in 0..program.facts.len() {
        let ((1, callee), (1, caller)) = (definitions[predicate], uses[predicate]) else { continue };
        if shown[predicate] || callee == caller || !program.facts[predicate].rows.is_empty() {
            continue;
        }
        // A loop of helpers alone could make a choice that no predicate of the user's tells of.
        let helper =
            program.rules[caller].head.atoms().map(|atom| atom.predicate).find(|&head| program.is_helper(head));
        let call = program.rules[caller]
            .body
            .iter()
            .filter_map(Literal::positive_atom)
            .find(|atom| atom.predicate.index() == predicate);
        if let Some((helper, call)) = helper.zip(call) {
            let strata = strata.get_or_insert_with(|| program.strata());
            if strata.number(helper) == strata.number(call.predicate) {
                continue;
            }
        }
        if let Some(body) = inlined(program, callee, caller) {
            let (new, old) = (Rule { body, ..program.rules[caller].clone() }, [callee, caller]);
            // An equation gives values to fewer variables than the call did, where a term is only partly a pattern.
            if program.listing(&new)
                > old.iter().map(|&rule| program.listing(&program.rules[rule])).fold(1, u64::saturating_mul)
            {
                continue;
            }
            program.record.note(Method::InlinedPredicate);
            program.rules[caller] = new;
            program.rules[caller].body_atoms().for_each(|atom| uses[atom.predicate.index()].1 = caller);
            gone[callee] = true;
        }
    }
    let mut gone = gone.into_iter();
    program.rules.retain(|_| gone.next() != Some(true));
}

/// The caller's new body.
fn inlined(program: &mut Program, callee: usize, caller: usize) -> Option<Vec<Literal>> {
    let (callee, caller) = (&program.rules[callee], &program.rules[caller]);
    let Head::Atom(head) = &callee.head else { return None };
    if callee.body.len() + caller.body.len() > LONGEST_BODY
        || !program.may_rearrange(callee)
        || !program.may_rearrange(caller)
    {
        return None;
    }
    let is_call = |literal: &Literal| literal.positive_atom().is_some_and(|atom| atom.predicate == head.predicate);
    let position = caller.body.iter().position(is_call)?;
    // In a constraint, the whole condition stands a better chance of a compact encoding.
    let hides_variables = callee.variables().len() > callee.head.variables().len();
    if !only_projects(caller, position) || (hides_variables && !matches!(caller.head, Head::Never)) {
        return None;
    }
    let vocabulary = &mut program.vocabulary;
    let (mut renaming, mut equalities) = (FxHashMap::default(), Vec::new());
    for (formal, actual) in head.arguments.iter().zip(&caller.body[position].positive_atom()?.arguments) {
        match formal.variable().zip(actual.variable()) {
            Some((own, given))
                if !renaming.contains_key(&own) && vocabulary.values(given).is_subset(vocabulary.values(own)) =>
            {
                renaming.insert(own, given);
            }
            _ => equalities.push((formal, actual)),
        }
    }
    for variable in callee.variables().into_iter().chain(callee.body.iter().flat_map(Literal::locals)) {
        renaming.entry(variable).or_insert_with(|| {
            let old = vocabulary.variable(variable).clone();
            vocabulary.add_variable(old.name, old.of_type, old.span)
        });
    }
    let rename = |variable: VariableId| renaming.get(&variable).copied().unwrap_or(variable);
    let equalities = equalities.into_iter().map(|(formal, actual)| {
        Literal::Compare(
            formal.substituted(&|variable| Term::Variable(rename(variable))),
            Relation::Equal,
            actual.clone(),
        )
    });
    let mut body = caller.body.clone();
    body.splice(position..=position, callee.body.iter().map(|literal| literal.renamed(&rename)).chain(equalities));
    Some(body)
}

/// Whether the call has all of the caller's variables, and the head drops some of them.
fn only_projects(caller: &Rule, call: usize) -> bool {
    let given = asp::variables_of([&caller.body[call]]).len();
    given == caller.variables().len() && given > caller.head.variables().len()
}
