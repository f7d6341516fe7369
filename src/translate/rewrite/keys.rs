//! Turns an equality of computed values, which could only filter pairs, into a join on tables of those values.

use super::Context;
use crate::asp::{Head, Literal, Program, Rule};
use crate::binding::Provision;
use crate::program::{Relation, Term, VariableId};
use crate::record::Method;
use crate::translate::Thresholds;

/// Each equality costs a pass over its body, so longer bodies are left alone.
const LONGEST_BODY: usize = 200;

pub fn join_on_keys(program: &mut Program, thresholds: &Thresholds) {
    let mut rewritten = Vec::with_capacity(program.rules.len());
    for mut rule in std::mem::take(&mut program.rules) {
        if rule.body.len() <= LONGEST_BODY && program.may_rearrange(&rule) {
            for position in 0..rule.body.len() {
                rewritten.extend(keyed(&mut rule, position, program, thresholds).unwrap_or_default());
            }
        }
        rewritten.push(rule);
    }
    program.rules = rewritten;
}

/// Rewrites the literal at this position if that pays, and returns the rules of the tables.
fn keyed(rule: &mut Rule, position: usize, program: &mut Program, thresholds: &Thresholds) -> Option<Vec<Rule>> {
    let Literal::Compare(left, Relation::Equal, right) = &rule.body[position] else { return None };
    if !pays(left, right, &rule.body, program, thresholds) {
        return None;
    }
    program.record.note(Method::KeyedJoin);
    let (computed, key) = match (left.is_pattern(), right.is_pattern()) {
        (true, _) => (vec![right.clone()], left.clone()),
        (_, true) => (vec![left.clone()], right.clone()),
        _ => (vec![left.clone(), right.clone()], Term::Variable(program.stand_in(left, rule.origin))),
    };
    let others =
        rule.body.iter().enumerate().filter(|(other, _)| *other != position).map(|(_, literal)| literal.clone());
    let context = Context::new(others.collect(), program);
    let mut tables = Vec::new();
    for (number, side) in computed.into_iter().enumerate() {
        let variables = side.variables();
        let mut atom = crate::program::Atom::over(program.helper("key", variables.len() + 1), &variables);
        let mut head = atom.clone();
        head.arguments.push(side);
        tables.push(Rule {
            origin: rule.origin,
            head: Head::Atom(head),
            body: context.for_table(&variables, program, thresholds),
        });
        atom.arguments.push(key.clone());
        if number == 0 {
            rule.body[position] = Literal::positive(atom);
        } else {
            rule.body.push(Literal::positive(atom));
        }
    }
    Some(tables)
}

fn pays(left: &Term, right: &Term, body: &[Literal], program: &Program, thresholds: &Thresholds) -> bool {
    let (ones, others) = (left.variables(), right.variables());
    let combinations = |variables: &[VariableId]| program.vocabulary.combinations(variables);
    let are_joined = body.iter().filter_map(Literal::positive_atom).any(|atom| {
        let variables = atom.variables();
        [&ones, &others].iter().all(|side| side.iter().any(|variable| variables.contains(variable)))
    });
    // A table over several variables may be far larger than the join that it is to speed up.
    let is_tabular = |side: &Term, variables: &[VariableId], other: &Term| {
        side.is_pattern()
            || variables.len() == 1
            || (!other.is_pattern() && combinations(variables) <= thresholds.large_listing)
    };
    // A table would compute, and perhaps overflow, for values that the other conditions keep from the term.
    let is_bounded = !ones.iter().chain(&others).any(|&variable| program.vocabulary.type_of(variable).is_unlisted);
    // The rule lists only the values that its comparisons leave, but a table would list them all.
    let provision = Provision::of(body.iter().filter(|literal| !matches!(literal, Literal::Compare(..))));
    let is_cut_short = |&variable: &VariableId| {
        let limits = |literal: &Literal| {
            matches!(literal, Literal::Compare(_, relation, _) if relation.orders())
                && literal.variables().contains(&variable)
        };
        !provision.provides(variable)
            && combinations(&[variable]) > thresholds.large_listing / 10
            && body.iter().any(limits)
    };
    let are_apart = is_bounded
        && !ones.iter().chain(&others).any(is_cut_short)
        && !are_joined
        && !ones.iter().any(|variable| others.contains(variable));
    are_apart
        && !(ones.is_empty() || others.is_empty() || (left.is_pattern() && right.is_pattern()))
        && is_tabular(left, &ones, right)
        && is_tabular(right, &others, left)
        && combinations(&ones).saturating_mul(combinations(&others)) > thresholds.keyed_join
}
