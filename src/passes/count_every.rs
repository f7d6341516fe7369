//! `count-every`: relational division by counting. Clingo then goes through the atoms that hold, and not through a
//! whole type for each candidate.
//!
//! Sound where `every` has no condition and is off the rule's loop. It keeps all atoms, also when facts are added.
//!
//! With `type t = {1..99}`, `a(Y) :- #every{ X : p(X,Y) }.` becomes `a(Y) :- #count{ X : p(X,Y) } >= 99.`

use super::Request;
use crate::program::{Relation, Term};
use crate::record::Method;
use crate::rules::{Element, Function, Literal, Program, Summand, Total};

pub fn run(program: &mut Program, request: &Request<'_>) {
    let has_every =
        program.rules.iter().flat_map(|rule| &rule.body).any(|literal| matches!(literal, Literal::Every(_)));
    let (strata, tuning) = if has_every { (program.strata(), request.tuning) } else { return };
    for rule in &mut program.rules {
        for position in 0..rule.body.len() {
            let literal @ Literal::Every(element) = &rule.body[position] else { continue };
            let values = program.vocabulary.combinations(&element.locals);
            let is_legal = element.condition.is_empty() && !rule.is_on_loop(literal, &strata);
            let pays = values > if literal.variables().is_empty() { tuning.guard_table } else { tuning.counted_every };
            if let (Ok(all), true) = (i32::try_from(values), is_legal && pays) {
                program.record.note(Method::CountEvery);
                rule.body[position] = counted(element, all);
            }
        }
    }
}

fn counted(Element { atom, locals, .. }: &Element, all: i32) -> Literal {
    let summand = Summand::counting(locals, locals.clone(), vec![Literal::positive(atom.clone())]);
    Total::of(Function::Sum, summand, [(Relation::AtLeast, Term::integer(all))]).into()
}
