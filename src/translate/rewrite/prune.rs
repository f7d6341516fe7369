//! Drops the rules that neither give an atom that is asked for nor can rule out a model.

use crate::asp::{Literal, Program, Sign};
use crate::record::Method;

pub fn prune(program: &mut Program, shown: &[bool]) {
    let strata = program.strata();
    let mut rules_of = vec![Vec::new(); shown.len()];
    let mut pending = Vec::new();
    for (index, rule) in program.rules.iter().enumerate() {
        rule.head.atoms().for_each(|atom| rules_of[atom.predicate.index()].push(index));
        let group = rule.head.atoms().next().map(|atom| strata.number(atom.predicate));
        // A loop through `not` can leave a program without a model, just as a constraint can.
        let mut negative =
            rule.body.iter().filter(|literal| matches!(literal, Literal::Atom(Sign::Not | Sign::NotNot, _)));
        let loops = negative.any(|literal| literal.atoms().any(|atom| Some(strata.number(atom.predicate)) == group));
        if group.is_none() || loops || rule.head.atoms().any(|atom| shown[atom.predicate.index()]) {
            pending.push(index);
        }
    }
    let mut needed = vec![false; program.rules.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut needed[index], true) {
            let rule = &program.rules[index];
            rule.body_atoms()
                .chain(rule.head.atoms())
                .for_each(|atom| pending.append(&mut rules_of[atom.predicate.index()]));
        }
    }
    if needed.contains(&false) {
        program.record.note(Method::PrunedRule);
    }
    let mut needed = needed.into_iter();
    program.rules.retain(|_| needed.next().unwrap_or(true));
}
