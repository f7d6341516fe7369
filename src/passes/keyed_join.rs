//! `keyed-join`: a hash join on computed keys. An equality of computed values, which could only filter pairs, becomes a
//! join on tables of those values.
//!
//! Sound because a table holds the term's value for at least the variables' values in the rule. The types must be
//! listed ones, for which no term overflows. It keeps all atoms, also when facts are added.
//!
//! `p(X,Y) :- q(X), q(Y), X/9 = Y/9.` becomes `p(X,Y) :- q(X), q(Y), _key(X,K), _key(Y,K). _key(X,X/9) :- q(X).`

use super::Request;
use crate::analysis::binding::BoundVariables;
use crate::analysis::listing::Context;
use crate::program::{Atom, Relation, Term, VariableId};
use crate::record::Method;
use crate::rules::{Head, Literal, Program, Rule};
use crate::tuning::Tuning;

/// Each equality costs a pass over its body, so longer bodies are left alone.
const LONGEST_BODY: usize = 200;

pub fn run(program: &mut Program, request: &Request<'_>) {
    for mut rule in std::mem::take(&mut program.rules) {
        for position in 0..if rule.body.len() <= LONGEST_BODY { rule.body.len() } else { 0 } {
            if let Literal::Compare(left, Relation::Equal, right) = &rule.body[position]
                && is_legal([left, right], &rule, program, request)
                && pays(left, right, &rule.body, program, request.tuning)
            {
                let sides = [left.clone(), right.clone()];
                rewrite(&mut rule, position, sides, program, request.tuning);
            }
        }
        program.rules.push(rule);
    }
}

fn is_legal(sides: [&Term; 2], rule: &Rule, program: &Program, request: &Request<'_>) -> bool {
    let is_listed = |variable| !program.vocabulary.type_of(variable).is_unlisted;
    Term::variables_of(sides).into_iter().all(is_listed) && request.may_rearrange(rule, program)
}

fn rewrite(rule: &mut Rule, position: usize, [left, right]: [Term; 2], program: &mut Program, tuning: &Tuning) {
    program.record.note(Method::KeyedJoin);
    let (computed, key) = match (left.is_pattern(), right.is_pattern()) {
        (true, _) => (vec![right], left),
        (_, true) => (vec![left], right),
        _ => (vec![left.clone(), right], Term::Variable(program.stand_in(&left, rule.origin))),
    };
    let others =
        rule.body.iter().enumerate().filter(|(other, _)| *other != position).map(|(_, literal)| literal.clone());
    let context = Context::new(others.collect(), program);
    for (number, side) in computed.into_iter().enumerate() {
        let variables = side.variables();
        let mut atom = Atom::over(program.helper("key", variables.len() + 1), &variables);
        let mut head = atom.clone();
        head.arguments.push(side);
        let body = context.for_table(&variables, program, tuning);
        program.rules.push(Rule { origin: rule.origin, head: Head::Atom(head), body });
        atom.arguments.push(key.clone());
        if number == 0 {
            rule.body[position] = Literal::positive(atom);
        } else {
            rule.body.push(Literal::positive(atom));
        }
    }
}

fn pays(left: &Term, right: &Term, body: &[Literal], program: &Program, tuning: &Tuning) -> bool {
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
            || (!other.is_pattern() && combinations(variables) <= tuning.large_listing)
    };
    // The rule lists only the values that its comparisons leave, but a table would list them all.
    let binding = BoundVariables::of(body.iter().filter(|literal| !matches!(literal, Literal::Compare(..))));
    let is_cut_short = |&variable: &VariableId| {
        let limits = |literal: &Literal| {
            matches!(literal, Literal::Compare(_, relation, _) if relation.orders())
                && literal.variables().contains(&variable)
        };
        !binding.provides(variable) && combinations(&[variable]) > tuning.large_listing / 10 && body.iter().any(limits)
    };
    let is_join_already = are_joined || (left.is_pattern() && right.is_pattern());
    let has_two_sides = !ones.is_empty() && !others.is_empty() && ones.iter().all(|own| !others.contains(own));
    has_two_sides
        && !is_join_already
        && !ones.iter().chain(&others).any(is_cut_short)
        && is_tabular(left, &ones, right)
        && is_tabular(right, &others, left)
        && combinations(&ones).saturating_mul(combinations(&others)) > tuning.keyed_join
}
