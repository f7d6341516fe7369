//! The predicates that an explanation can come to speak of. No others need to be worked out for it.

use rustc_hash::FxHashSet;

use crate::evaluate::{HeadKind, RuleBase};
use crate::program::dependencies::Strata;
use crate::program::{Formula, PredicateId, Program, Rule};

pub fn predicates_in(formula: &Formula) -> Vec<PredicateId> {
    let mut found = Vec::new();
    formula.for_each_literal(&mut |literal| found.extend(literal.atom().map(|atom| atom.predicate)));
    found
}

/// These predicates, and all that their rules and descriptions mention in turn.
pub fn cone(rule_base: &RuleBase<'_>, mut pending: Vec<PredicateId>) -> Vec<PredicateId> {
    let program = rule_base.program;
    let (mut is_reached, mut is_read) = (vec![false; program.facts.len()], vec![false; program.rules.len()]);
    let mut described = vec![Vec::new(); program.facts.len()];
    for description in &program.descriptions {
        described[description.atom.predicate.index()].extend(predicates_in(&description.condition));
    }
    while let Some(predicate) = pending.pop() {
        if std::mem::replace(&mut is_reached[predicate.index()], true) {
            continue;
        }
        pending.append(&mut described[predicate.index()]);
        for support in rule_base
            .supports_of(predicate)
            .into_iter()
            .filter(|support| !std::mem::replace(&mut is_read[support.number], true))
        {
            support.rule.for_each_atom(&mut |atom, _| pending.push(atom.predicate));
        }
    }
    program.predicate_ids().filter(|predicate| is_reached[predicate.index()]).collect()
}

/// The predicates whose atoms tell one model from another: all else follows from them.
pub fn guessed(rule_base: &RuleBase<'_>) -> FxHashSet<PredicateId> {
    let strata = Strata::of(rule_base.program);
    let loops = groups_with_not(rule_base.program, &strata);
    let guesses = rule_base
        .supports
        .iter()
        .filter(|support| support.kind != HeadKind::Normal || loops.contains(&strata.number(support.atom.predicate)));
    guesses.map(|support| support.atom.predicate).collect()
}

/// The groups of predicates that depend on themselves through a `not`.
pub fn groups_with_not(program: &Program, strata: &Strata) -> FxHashSet<u32> {
    program.rules.iter().filter_map(|rule| strata.of_rule(rule).filter(|&group| negates(strata, rule, group))).collect()
}

/// Whether the rule has an atom of this group under a `not`.
fn negates(strata: &Strata, rule: &Rule, group: u32) -> bool {
    let (mut all, mut positive) = (0, 0);
    let is_own = |predicate: PredicateId| usize::from(strata.number(predicate) == group);
    rule.for_each_atom(&mut |atom, _| all += is_own(atom.predicate));
    rule.head.for_each_derived(&mut |atom, _| positive += is_own(atom.predicate));
    rule.body.for_each_positive(&mut |atom, _| positive += is_own(atom.predicate));
    all > positive
}
