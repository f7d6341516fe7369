//! `linear-closure`: linearisation of a transitive closure. It grows by one step at a time, and no longer joins all its
//! atoms with one another.
//!
//! Sound where the predicate has no facts, and its other rules are plain and off its loop: each atom is then a chain
//! of steps. It keeps all atoms, and always pays.
//!
//! `p(A,B) :- e(A,B). p(A,C) :- p(A,B), p(B,C).` ends in `p(A,C) :- p(A,B), _step(B,C). _step(A,B) :- e(A,B).`

use super::Request;
use crate::program::dependencies::Strata;
use crate::program::{Atom, PredicateId, Term, VariableId};
use crate::record::Method;
use crate::rules::{Head, Literal, Program, Rule};

pub fn run(program: &mut Program, _: &Request<'_>) {
    let rules = program.rules.iter().enumerate();
    let closing: Vec<_> = rules.filter_map(|(index, rule)| Some((index, transitive(rule, program)?))).collect();
    let strata = if closing.is_empty() { return } else { program.strata() };
    let legal =
        |(index, (predicate, chain))| Some((index, predicate, chain, steps(index, predicate, program, &strata)?));
    for (index, predicate, chain, steps) in Vec::from_iter(closing.into_iter().filter_map(legal)) {
        rewrite(program, index, predicate, chain, steps);
    }
}

/// The predicate's other rules, if each gives single steps.
fn steps(closing: usize, predicate: PredicateId, program: &Program, strata: &Strata) -> Option<Vec<Rule>> {
    let derives =
        |(index, rule): &(usize, &Rule)| *index != closing && rule.head.atoms().any(|atom| atom.predicate == predicate);
    let step = |(_, rule): (usize, &Rule)| {
        (matches!(rule.head, Head::Atom(_)) && !rule.is_recursive(strata)).then(|| rule.clone())
    };
    if program.has_facts(predicate) {
        None
    } else {
        program.rules.iter().enumerate().filter(derives).map(step).collect()
    }
}

fn rewrite(
    program: &mut Program,
    closing: usize,
    predicate: PredicateId,
    [from, through, to]: [VariableId; 3],
    steps: Vec<Rule>,
) {
    program.record.note(Method::LinearClosure);
    let step = program.helper("step", 2);
    for rule in steps {
        let arguments = rule.head.atoms().flat_map(|head| head.arguments.clone()).collect();
        program.rules.push(Rule { head: Head::Atom(Atom { predicate: step, arguments }), ..rule });
    }
    let body = [Atom::over(predicate, &[from, through]), Atom::over(step, &[through, to])];
    program.rules[closing].body = body.map(Literal::positive).into();
}

/// The predicate and the variables of `p(A, C) if p(A, B) and p(B, C)`, where all three have one type.
fn transitive(rule: &Rule, program: &Program) -> Option<(PredicateId, [VariableId; 3])> {
    let (Head::Atom(head), [one, other]) = (&rule.head, &rule.body[..]) else { return None };
    let ends = |atom: &Atom| match &atom.arguments[..] {
        [Term::Variable(from), Term::Variable(to)] if atom.predicate == head.predicate && from != to => {
            Some((*from, *to))
        }
        _ => None,
    };
    let ((from, to), one, other) = (ends(head)?, ends(one.positive_atom()?)?, ends(other.positive_atom()?)?);
    let (first, second) = if one.0 == from { (one, other) } else { (other, one) };
    let of_type = |variable: VariableId| program.vocabulary.variable(variable).of_type;
    let is_chain = first.0 == from && first.1 == second.0 && second.1 == to;
    (is_chain && of_type(from) == of_type(to) && of_type(from) == of_type(first.1))
        .then_some((head.predicate, [from, first.1, to]))
}
