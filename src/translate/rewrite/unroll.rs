//! Writes `every` over a few values as one atom for each.
//!
//! Each can then give variables their values, and a rule that has no other variable needs no plan.

use crate::asp::{Element, Literal, Program};
use crate::program::{Atom, Term, VariableId, Vocabulary};
use crate::record::Method;
use crate::translate::Thresholds;

pub fn unroll_every(program: &mut Program, thresholds: &Thresholds) {
    let vocabulary = &program.vocabulary;
    for rule in &mut program.rules {
        for literal in std::mem::take(&mut rule.body) {
            match literal {
                Literal::Every(element)
                    if element.condition.is_empty()
                        && vocabulary.combinations(&element.locals) <= thresholds.counted_every =>
                {
                    program.record.note(Method::UnrolledEvery);
                    rule.body.extend(instances(*element, vocabulary).into_iter().map(Literal::positive));
                }
                other => rule.body.push(other),
            }
        }
    }
}

/// Before lowering, an element has no condition and its atom no arithmetic.
fn instances(element: Element, vocabulary: &Vocabulary) -> Vec<Atom> {
    debug_assert!(element.condition.is_empty() && !element.atom.arguments.iter().any(Term::has_arithmetic));
    element.locals.iter().fold(vec![element.atom], |atoms, &local| {
        let with_each_value =
            |atom| vocabulary.values(local).iter().map(move |value| with(atom, local, &Term::Value(value)));
        atoms.iter().flat_map(with_each_value).collect()
    })
}

fn with(atom: &Atom, local: VariableId, value: &Term) -> Atom {
    let replace = |variable: VariableId| if variable == local { value.clone() } else { Term::Variable(variable) };
    let arguments = atom.arguments.iter().map(|argument| argument.substituted(&replace)).collect();
    Atom { predicate: atom.predicate, arguments }
}
