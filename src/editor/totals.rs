//! Finds the counts and totals of a program, and says which variables each runs over.

use super::analysis::encloses;
use crate::diagnostic::words::joined;
use crate::program::display::Wording;
use crate::program::{Formula, Head, Literal, Measure, Program, Term, Total, VariableId};
use crate::source::Span;

/// Visits the literals of every statement, those inside totals too.
pub fn for_each_literal<'a>(program: &'a Program, visit: &mut impl FnMut(&'a Literal)) {
    let heads = program.rules.iter().filter_map(|rule| match &rule.head {
        Head::Sentence(sentence) | Head::Require(sentence) => Some(sentence),
        Head::Maybe(..) | Head::Count(_) => None,
    });
    let sentences = heads
        .chain(program.rules.iter().map(|rule| &rule.body))
        .chain(objectives(program).map(|total| &total.condition))
        .chain(program.tests.iter().filter_map(|test| test.expected.as_ref()))
        .chain(program.descriptions.iter().map(|description| &description.condition));
    sentences.for_each(|sentence: &Formula| sentence.for_each_literal(visit));
}

fn objectives(program: &Program) -> impl Iterator<Item = &Total> {
    program.objectives.iter().flat_map(|objective| &objective.parts).map(|(_, total)| total)
}

pub fn totals(program: &Program) -> Vec<&Total> {
    let mut totals: Vec<_> = objectives(program).collect();
    for_each_literal(program, &mut |literal| totals.extend(literal.totals()));
    totals
}

/// The innermost count or total around a place, and a sentence about its variables.
pub fn range_of_total(program: &Program, at: Span) -> Option<(Span, String)> {
    let totals = totals(program).into_iter().filter(|total| encloses(total.span, at)).map(|total| {
        let word = match &total.measure {
            Measure::Count(_) => "count",
            Measure::Sum(_) => "sum",
            Measure::Extreme { extreme, .. } => extreme.word(),
        };
        (total.span, word, &total.locals, total.free_variables())
    });
    let heads = program.rules.iter().filter_map(|rule| match &rule.head {
        Head::Count(count) if encloses(count.span, at) => {
            let mut fixed = Term::variables_of(&count.atom.arguments);
            fixed.retain(|variable| !count.counted.contains(variable));
            Some((count.span, "count", &count.counted, fixed))
        }
        _ => None,
    });
    let (span, word, locals, fixed) = totals.chain(heads).min_by_key(|(span, ..)| span.end - span.start)?;
    let wording = Wording::new(&program.vocabulary);
    let typed = |id: &VariableId| format!("{} {}", wording.type_name(*id), wording.variable(*id));
    let listed = |variables: &[VariableId]| match variables {
        [] => "no variable".to_owned(),
        [only] => typed(only),
        [earlier @ .., last] => format!("{} and {}", joined(earlier.iter().map(typed), ", "), typed(last)),
    };
    let each =
        if fixed.is_empty() { "once for all".to_owned() } else { format!("separately for each {}", listed(&fixed)) };
    Some((span, format!("This {word} runs over {}, {each}.", listed(locals))))
}
