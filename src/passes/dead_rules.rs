//! `dead-rules`: dead rule elimination. Drops the rules that neither lead to a shown atom nor can rule out a model.
//!
//! Sound by the splitting set theorem: what is dropped sits on top of the rest, and without a constraint or a loop
//! through `not` it extends each model of that. It loses hidden atoms.
//!
//! With only `a` shown, `a :- b. c :- a.` becomes `a :- b.`

use super::Request;
use crate::program::PredicateId;
use crate::record::Method;
use crate::rules::Program;

pub fn run(program: &mut Program, request: &Request<'_>) {
    if pays(program, request) {
        rewrite(program, dead(program, request));
    }
}

/// That pass leaves behind the rules whose calls it has replaced.
pub fn after_nearest_bound(program: &mut Program, request: &Request<'_>) {
    if program.record.has(Method::NearestBound) {
        rewrite(program, dead(program, request));
    }
}

/// Whether some predicate is hidden. Otherwise a rule needs each helper.
fn pays(program: &Program, request: &Request<'_>) -> bool {
    (0..program.facts.len()).any(|predicate| !request.shown.contains(&PredicateId::new(predicate)))
}

/// For each rule, whether it may go.
fn dead(program: &Program, request: &Request<'_>) -> Vec<bool> {
    let (strata, mut pending) = (program.strata(), Vec::new());
    let mut rules_of = vec![Vec::new(); program.vocabulary.predicates.len()];
    for (index, rule) in program.rules.iter().enumerate() {
        rule.head.atoms().for_each(|atom| rules_of[atom.predicate.index()].push(index));
        let constrains = rule.stratum(&strata).is_none() || rule.loops_through_not(&strata);
        if constrains || rule.head.atoms().any(|atom| request.shown.contains(&atom.predicate)) {
            pending.push(index);
        }
    }
    let mut is_dead = vec![true; program.rules.len()];
    while let Some(index) = pending.pop() {
        if std::mem::take(&mut is_dead[index]) {
            let rule = &program.rules[index];
            for atom in rule.body_atoms().chain(rule.head.atoms()) {
                pending.append(&mut rules_of[atom.predicate.index()]);
            }
        }
    }
    is_dead
}

fn rewrite(program: &mut Program, is_dead: Vec<bool>) {
    if is_dead.contains(&true) {
        program.record.note(Method::DeadRules);
        program.remove_rules(is_dead);
    }
}
