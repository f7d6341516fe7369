//! Makes a transitive closure grow by one step at a time, rather than join all its atoms with one another.

use crate::asp::{Head, Literal, Program, Rule};
use crate::program::{Atom, PredicateId, Term, VariableId};
use crate::record::Method;

pub fn linearise(program: &mut Program) {
    let closing: Vec<_> = program
        .rules
        .iter()
        .enumerate()
        .filter_map(|(index, rule)| Some((index, transitive(rule, program)?)))
        .collect();
    if closing.is_empty() {
        return;
    }
    let strata = program.strata();
    for (index, (predicate, [from, through, to])) in closing {
        let is_on_loop = |atom: &Atom| strata.number(atom.predicate) == strata.number(predicate);
        let derives = |rule: &Rule| rule.head.atoms().any(|atom| atom.predicate == predicate);
        let others: Vec<_> =
            (0..program.rules.len()).filter(|&other| other != index && derives(&program.rules[other])).collect();
        // Helpers that an earlier round made are not in the strata, and are on no loop of this predicate.
        let is_step = |rule: &Rule| {
            matches!(rule.head, Head::Atom(_))
                && !rule.body_atoms().any(|atom| strata.has(atom.predicate) && is_on_loop(atom))
        };
        let has_facts = program.facts.get(predicate.index()).is_some_and(|facts| !facts.rows.is_empty());
        if has_facts || !others.iter().all(|&other| is_step(&program.rules[other])) {
            continue;
        }
        program.record.note(Method::LinearClosure);
        let step = program.helper("step", 2);
        for other in others {
            let rule = &mut program.rules[other];
            let Head::Atom(head) = &rule.head else { continue };
            let copy =
                Rule { head: Head::Atom(Atom { predicate: step, arguments: head.arguments.clone() }), ..rule.clone() };
            program.rules.push(copy);
        }
        program.rules[index].body = vec![
            Literal::positive(Atom::over(predicate, &[from, through])),
            Literal::positive(Atom::over(step, &[through, to])),
        ];
    }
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
