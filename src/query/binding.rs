//! Gives a question's untyped variables their types, where its conditions provide them with values.

use rustc_hash::FxHashMap;

use super::candidates::candidates;
use crate::analysis::binding::{Variables, provide};
use crate::analysis::values::{Outlook, Values};
use crate::check::Question;
use crate::diagnostic::{Code, Problem};
use crate::error::Error;
use crate::program::display::Wording;
use crate::program::{Claim, Formula, Literal, Program, Set, Term, VariableId, Vocabulary};
use crate::value::Name;

/// The question, with a type for each variable.
pub fn bound_question(program: &Program, text: &str) -> Result<Question, Error> {
    let question = Question::check(program, text, &FxHashMap::default())?;
    let vocabulary = &question.context.vocabulary;
    let untyped = question.untyped(program);
    if untyped.is_empty() {
        return Ok(question);
    }
    let own = (program.vocabulary.variables.len()..vocabulary.variables.len()).map(VariableId::new);
    if let Some(variable) = unprovided(&question, &untyped, own.clone().filter(|id| !untyped.contains(id)).collect()) {
        let values = Values::infer(program, Outlook::Open);
        return Err(question.refusal(unbound(variable, &question.sentence, vocabulary, &values)));
    }
    // The checker typed the values of totals while the untyped variables had none.
    let open: Vec<_> = own.filter(|&id| vocabulary.type_of(id).name.is_none()).collect();
    // Two totals may each have a variable of one name.
    let mut types = FxHashMap::<Name, Set>::default();
    for (variable, values) in
        candidates(&question.sentence, &open, vocabulary, &Values::infer(program, Outlook::Closed))
    {
        let Some(name) = vocabulary.variable(variable).name.clone() else { continue };
        types.entry(name).and_modify(|known| *known = Set::union([&*known, &values])).or_insert(values);
    }
    Question::check(program, text, &types)
}

/// The first untyped variable that gets no value from the question, or from its total's condition.
fn unprovided(question: &Question, untyped: &[VariableId], mut known: Variables) -> Option<VariableId> {
    let vocabulary = &question.context.vocabulary;
    let mut lacking = Vec::new();
    let mut look = |formula: &Formula, variables: &[VariableId]| {
        provide(formula, vocabulary, &mut known);
        lacking.extend(variables.iter().filter(|&variable| untyped.contains(variable) && !known.contains(variable)));
    };
    look(&question.sentence, &question.variables);
    question
        .sentence
        .for_each_literal(&mut |it| it.totals().iter().for_each(|total| look(&total.condition, &total.locals)));
    lacking.first().copied()
}

fn unbound(variable: VariableId, sentence: &Formula, vocabulary: &Vocabulary, values: &Values<'_>) -> Problem {
    let (mut column, mut computes) = (None, false);
    sentence.for_each_literal(&mut |literal: &Literal| {
        let is_number = |term: &Term| term.is_arithmetic() || term.value().is_some_and(|it| it.as_integer().is_some());
        computes |= literal.terms().any(is_number);
        match &literal.claim {
            Claim::Atom(atom) => {
                let position = atom.arguments.iter().position(|term| term.variable() == Some(variable));
                column = column.or(position.map(|position| (atom.predicate, position)));
            }
            Claim::Comparison(_) | Claim::Measured(_) => {}
        }
    });
    let wanted = column.map(|column| values.column(column));
    let misfit = |members: &Set| match &wanted {
        Some(values) => (!values.is_subset(members), !values.overlaps(members), members.len()),
        None => (computes && members.bounds().has_symbols(), false, 0),
    };
    let declared = vocabulary.types.iter().filter(|declared| declared.name.is_some() && !declared.is_unlisted);
    let name = Wording::new(vocabulary).variable(variable);
    let help = match declared.min_by_key(|declared| misfit(&declared.members)).and_then(|best| best.name.as_ref()) {
        Some(of_type) => {
            format!("put a type before it, as in `{of_type} {name}`, or use it in an atom that is not under `not`")
        }
        None => format!("declare a type in the program, and put it before the variable, as in `number {name}`"),
    };
    let message = format!("`{name}` has no type, and nothing in the question gives it its values");
    Problem::new(Code::UntypedVariable, vocabulary.variable(variable).span, message).help(help)
}
