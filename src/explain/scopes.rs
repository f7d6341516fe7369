//! Moves each quantifier in to the parts that it is about.
//!
//! A named quantifier governs a whole body. Explained as it stands, every condition would be repeated for each member.

use crate::program::{Formula, Head, Program, Quantifier, VariableId, Vocabulary};

/// The program with the same models, and the same rules in the same order.
pub fn narrowed(program: &Program) -> Program {
    let mut narrowed = program.clone();
    for rule in &mut narrowed.rules {
        rule.body = formula(&rule.body, &program.vocabulary);
        if let Head::Require(sentence) = &mut rule.head {
            *sentence = formula(sentence, &program.vocabulary);
        }
    }
    narrowed
}

fn formula(whole: &Formula, vocabulary: &Vocabulary) -> Formula {
    let all = |parts: &[Formula]| parts.iter().map(|part| formula(part, vocabulary)).collect();
    match whole {
        Formula::Literal(_) => whole.clone(),
        Formula::And(parts) => joined(true, all(parts)),
        Formula::Or(parts) => joined(false, all(parts)),
        Formula::Not(inner) => Formula::negation(formula(inner, vocabulary)),
        Formula::Quantified(_, variables, _) if vocabulary.lack_values(variables) => whole.clone(),
        Formula::Quantified(quantifier, variables, inner) => pushed(*quantifier, variables, formula(inner, vocabulary)),
    }
}

fn pushed(quantifier: Quantifier, variables: &[VariableId], inner: Formula) -> Formula {
    let used =
        |part: &Formula| -> Vec<_> { part.free_variables().into_iter().filter(|id| variables.contains(id)).collect() };
    let (is_and, parts) = match inner {
        Formula::And(parts) => (true, parts),
        Formula::Or(parts) => (false, parts),
        Formula::Literal(_) | Formula::Not(_) | Formula::Quantified(..) => {
            return Formula::quantified(quantifier, used(&inner), inner);
        }
    };
    if is_and == (quantifier == Quantifier::Every) {
        return joined(is_and, parts.into_iter().map(|part| pushed(quantifier, variables, part)).collect());
    }
    let Some(first) = parts.iter().position(|part| !used(part).is_empty()) else { return joined(is_and, parts) };
    let (mut outside, inside): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| used(part).is_empty());
    let (is_alone, inside) = (inside.len() == 1, joined(is_and, inside));
    let inside = if is_alone {
        pushed(quantifier, variables, inside)
    } else {
        Formula::quantified(quantifier, used(&inside), inside)
    };
    outside.insert(first, inside);
    joined(is_and, outside)
}

/// An `and` or an `or`, with none of its own kind right inside it.
fn joined(is_and: bool, parts: Vec<Formula>) -> Formula {
    let flat = parts.into_iter().flat_map(|part| match (part, is_and) {
        (Formula::And(inner), true) | (Formula::Or(inner), false) => inner,
        (part, _) => vec![part],
    });
    let mut parts: Vec<_> = flat.collect();
    match parts.len() {
        1 => parts.remove(0),
        _ if is_and => Formula::And(parts),
        _ => Formula::Or(parts),
    }
}
