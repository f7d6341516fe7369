//! `unroll-every`: quantifier expansion. Writes `every` over a few values as one atom for each. Each can then give
//! variables their values, and a rule that has no other variable needs no plan.
//!
//! Sound where `every` has no condition: it is the conjunction of its instances. It keeps all atoms, also when facts are
//! added.
//!
//! With `type t = {1, 2}`, `a :- #every{ X : p(X) }.` becomes `a :- p(1), p(2).`

use super::Request;
use crate::program::{Atom, Term, VariableId, Vocabulary};
use crate::record::Method;
use crate::rules::{Element, Literal, Program};

pub fn run(program: &mut Program, request: &Request<'_>) {
    let vocabulary = &program.vocabulary;
    let pays = |element: &Element| vocabulary.combinations(&element.locals) <= request.tuning.counted_every;
    let has_every = |body: &[Literal]| body.iter().any(|literal| matches!(literal, Literal::Every(_)));
    for rule in program.rules.iter_mut().filter(|rule| has_every(&rule.body)) {
        for literal in std::mem::take(&mut rule.body) {
            match literal {
                Literal::Every(element) if element.condition.is_empty() && pays(&element) => {
                    program.record.note(Method::UnrollEvery);
                    rule.body.extend(instances(*element, vocabulary).into_iter().map(Literal::positive));
                }
                other => rule.body.push(other),
            }
        }
    }
}

/// The atom of an `every` has no arithmetic, so a value can stand for any variable.
fn instances(element: Element, vocabulary: &Vocabulary) -> Vec<Atom> {
    let with = |atom: &Atom, local: VariableId, value: Term| {
        let replace = |variable: VariableId| if variable == local { value.clone() } else { Term::Variable(variable) };
        Atom { arguments: atom.arguments.iter().map(|argument| argument.substituted(&replace)).collect(), ..*atom }
    };
    element.locals.iter().fold(vec![element.atom], |atoms, &local| {
        let each = |atom| vocabulary.values(local).iter().map(move |value| with(atom, local, Term::Value(value)));
        atoms.iter().flat_map(each).collect()
    })
}
