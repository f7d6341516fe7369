//! Variables over long ranges of integers, such as time. A clash that names each of their values is of no use.

use crate::evaluate::{RuleBase, is_wide};
use crate::program::{Formula, Head, Measure, PredicateId, Program, Rule, VariableId};

/// A type of integers with more members than this is taken for a scale.
const FEW_VALUES: u64 = 32;
/// Instances are told apart by several scales only where those have at most this many values together.
const MOST_COMBINATIONS: u64 = 1_000_000;

fn is_scale(rule_base: &RuleBase<'_>, variable: VariableId) -> bool {
    let values = rule_base.vocabulary.values(variable);
    values.len() > FEW_VALUES && !values.ranges().is_empty()
}

/// The scales that no fact pins down.
fn free_scales(rule_base: &RuleBase<'_>, rule: &Rule) -> Vec<VariableId> {
    let mut stated = Vec::new();
    rule.body.for_each_positive(&mut |atom, _| {
        if !rule_base.has_rules(atom.predicate) {
            stated.extend(atom.variables());
        }
    });
    let is_free = |&id: &VariableId| is_scale(rule_base, id) && !stated.contains(&id);
    rule.variables.iter().copied().filter(is_free).collect()
}

/// Whether the rule can be broken for all values of a wide type at once, as by `a` in `a or b(X)`.
pub fn is_free_to_range(rule_base: &RuleBase<'_>, rule: usize, variable: VariableId) -> bool {
    is_wide(&rule_base.vocabulary, variable)
        && !rule_base.violation(rule).iter().any(|goal| goal.always_mentions(variable))
}

pub fn with_few_values(rule_base: &RuleBase<'_>, rule: &Rule) -> Vec<VariableId> {
    rule.variables.iter().copied().filter(|&variable| !is_scale(rule_base, variable)).collect()
}

/// All variables, unless that would take every pair of points on two long scales.
pub fn telling(rule_base: &RuleBase<'_>, rule: &Rule) -> Vec<VariableId> {
    let mut scales = free_scales(rule_base, rule);
    scales.retain(|&id| !rule_base.vocabulary.type_of(id).is_unlisted);
    if scales.len() > 1 && rule_base.vocabulary.combinations(&scales) > MOST_COMBINATIONS {
        with_few_values(rule_base, rule)
    } else {
        rule.variables.clone()
    }
}

/// The predicate, if the rule counts the points of a scale that its atoms hold, as "one start for each task" does.
fn picked(rule_base: &RuleBase<'_>, rule: &Rule) -> Option<PredicateId> {
    let mut counts = Vec::new();
    match &rule.head {
        Head::Count(count) => counts.push((&count.atom, &count.counted)),
        Head::Require(sentence) => sentence.for_each_literal(&mut |literal| {
            for total in literal.totals() {
                if let Measure::Count(atom) = &total.measure {
                    counts.push((atom, &total.locals));
                }
            }
        }),
        Head::Sentence(_) | Head::Maybe(..) => {}
    }
    let (atom, _) = counts.into_iter().find(|(_, counted)| counted.iter().any(|&id| is_scale(rule_base, id)))?;
    Some(atom.predicate)
}

/// The rules that pick points of a scale which another rule compares. While they stand, the grounder need not go
/// through all pairs of points, so they are never relaxed.
pub fn picking_rules(rule_base: &RuleBase<'_>) -> Vec<usize> {
    let (rules, mut compared) = (&rule_base.program.rules, Vec::new());
    for rule in rules {
        let (scales, mut on_scales) = (free_scales(rule_base, rule), Vec::new());
        rule.for_each_atom(&mut |atom, _| {
            if atom.variables().iter().any(|id| scales.contains(id)) {
                on_scales.push(atom.predicate);
            }
        });
        let mut compares = false;
        let head = if let Head::Require(sentence) = &rule.head { sentence } else { &rule.body };
        for formula in [head, &rule.body] {
            formula.for_each_literal(&mut |literal| {
                let Some((left, relation, right)) = literal.compared() else { return };
                let variables = [left.variables(), right.variables()].concat();
                compares |= relation.orders() && scales.iter().filter(|id| variables.contains(id)).count() > 1;
            });
        }
        if compares {
            compared.extend(on_scales);
        }
    }
    (0..rules.len()).filter(|&rule| picked(rule_base, &rules[rule]).is_some_and(|it| compared.contains(&it))).collect()
}

/// The program in which nothing chooses what this rule counts. Its models are among the given one's, were the rule left out.
pub fn choosing_nothing(program: &Program, rule_base: &RuleBase<'_>, rule: usize) -> Program {
    let (mut program, predicate) = (program.clone(), picked(rule_base, &program.rules[rule]));
    for rule in &mut program.rules {
        if matches!(&rule.head, Head::Maybe(atom, _) if Some(atom.predicate) == predicate) {
            rule.body = Formula::And(vec![rule.body.clone(), Formula::FALSE]);
        }
    }
    program
}
