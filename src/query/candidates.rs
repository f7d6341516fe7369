//! The values that a question's untyped variables can have.

use rustc_hash::FxHashMap;

use crate::analysis::binding::{Binder, Condition};
use crate::analysis::values::{Narrowing, Values};
use crate::program::{Formula, Literal, Measure, Set, Term, Total, VariableId, Vocabulary};

/// At least the values of each of these variables wherever the sentence holds. Conditions provide them all.
pub fn candidates(
    sentence: &Formula,
    untyped: &[VariableId],
    vocabulary: &Vocabulary,
    values: &Values<'_>,
) -> FxHashMap<VariableId, Set> {
    let mut narrowing = Narrowing::new(vocabulary);
    untyped.iter().for_each(|&variable| narrowing.suppose(variable, Set::default()));
    // A variable takes its value from one of its binders, at the end of a chain no longer than there are variables.
    for round in 0..=untyped.len() {
        let mut has_grown = false;
        sentence.for_each_literal(&mut |literal| {
            for (variable, more) in supplied(literal, round == 0, values, &mut narrowing) {
                let known = narrowing.values(variable);
                if untyped.contains(&variable) && !more.is_subset(known) {
                    narrowing.suppose(variable, if known.is_empty() { more } else { Set::union([known, &more]) });
                    has_grown = true;
                }
            }
        });
        if !has_grown {
            break;
        }
    }
    let of = |narrowing: &Narrowing<'_>| untyped.iter().map(|&id| (id, narrowing.values(id).clone())).collect();
    let supplied = of(&narrowing);
    values.assume(sentence, &mut narrowing);
    // A question that cannot hold still gets its warnings, and those need values.
    if narrowing.is_impossible() { supplied } else { of(&narrowing) }
}

/// What the literal can give each variable, from the values that the others have so far.
fn supplied(
    literal: &Literal,
    is_first: bool,
    values: &Values<'_>,
    narrowing: &mut Narrowing<'_>,
) -> Vec<(VariableId, Set)> {
    literal.totals().iter().for_each(|total| narrowing.suppose(total.result, any_result(total, narrowing)));
    let mut found = Vec::new();
    let mut matched =
        |pattern: &Term, set: &Set| pattern.preimage(set, &mut |variable, set| found.push((variable, set)));
    for binder in literal.binders() {
        match binder {
            Binder::Rows(arguments) => {
                for (position, term) in
                    arguments.iter().enumerate().filter(|(_, term)| is_first && term.value().is_none())
                {
                    if let Some(atom) = literal.atom() {
                        matched(term, &values.column((atom.predicate, position)));
                    }
                }
            }
            Binder::Equation { pattern, value } => matched(pattern, &narrowing.image(value)),
            Binder::Listing { variable, .. } => {
                let others = literal.terms().filter(|side| side.variable() != Some(variable));
                others.for_each(|other| matched(&Term::Variable(variable), &narrowing.image(other)));
            }
        }
    }
    found
}

fn any_result(total: &Total, narrowing: &Narrowing<'_>) -> Set {
    match &total.measure {
        Measure::Count(_) | Measure::Sum(_) => Set::all_integers(),
        Measure::Extreme { .. } => {
            Set::union(&total.terms().map(|term| narrowing.image(term).into_owned()).collect::<Vec<_>>())
        }
    }
}
