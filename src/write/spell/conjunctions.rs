//! Goes through the places where conditions can be added: each body, and each condition of a total.

use crate::diagnostic::Problem;
use crate::program::{Atom, Definition, PredicateId, Set, Term, Type};
use crate::rules::{self, Head, Literal, Program, Rule};
use crate::source::Span;
use crate::value::{Name, Value};

pub struct Conjunction<'a> {
    pub origin: Span,
    pub literals: &'a mut Vec<Literal>,
    /// For a total's condition, the body around it.
    pub outer: Option<&'a [Literal]>,
}

/// The rules that `change` adds to the program come before the one that it was changing.
pub fn for_each(
    program: &mut Program,
    mut change: impl FnMut(Conjunction<'_>, &mut Program) -> Result<(), Problem>,
) -> Result<(), Problem> {
    for mut rule in std::mem::take(&mut program.rules) {
        let origin = rule.origin;
        for position in 0..rule.body.len() {
            if rule.body[position].summands().is_empty() {
                continue;
            }
            let mut literal = rule.body.remove(position);
            let summands = if let Literal::Total(total) = &mut literal { &mut total.summands[..] } else { &mut [] };
            for summand in summands {
                let first_new = program.vocabulary.variables.len();
                change(Conjunction { origin, literals: &mut summand.condition, outer: Some(&rule.body) }, program)?;
                summand
                    .locals
                    .extend(rules::variables_of(&summand.condition).into_iter().filter(|id| id.index() >= first_new));
            }
            rule.body.insert(position, literal);
        }
        change(Conjunction { origin, literals: &mut rule.body, outer: None }, program)?;
        program.rules.push(rule);
    }
    Ok(())
}

pub fn fact(predicate: PredicateId, row: impl IntoIterator<Item = Value>, origin: Span) -> Rule {
    let arguments = row.into_iter().map(Term::Value).collect();
    Rule { origin, head: Head::Atom(Atom { predicate, arguments }), body: Vec::new() }
}

/// A new variable that its conditions keep among these values, so that it needs no guard and is never listed.
pub fn variable(program: &mut Program, name: &str, members: Set, origin: Span) -> Term {
    let values = Type { name: None, statement: origin, members, definition: Definition::Listed, is_unlisted: true };
    let of_type = program.vocabulary.add_type(values);
    Term::Variable(program.vocabulary.add_variable(Some(Name::new(name)), of_type, origin))
}
