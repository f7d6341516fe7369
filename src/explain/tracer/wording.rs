//! Puts goals, values and atoms into words.

use super::models::Models;
use crate::diagnostic::words::{cut, joined};
use crate::error::Error;
use crate::evaluate::{Bindings, Evaluator, Goal, Valuation};
use crate::program::display::Wording;
use crate::program::{Formula, GroundAtom, Literal, Phrase, Program, Quantifier, Total, VariableId, Vocabulary};
use crate::source::Span;
use crate::syntax::lexer::on_one_line;
use crate::value::Value;

/// Bytes of a sentence that a step quotes.
const LONGEST_CLAIM: usize = 300;

pub fn quoted(program: &Program, statement: Span) -> String {
    on_one_line(program.text(statement), LONGEST_CLAIM)
}

/// The values of the variables that the user named.
pub fn named(vocabulary: &Vocabulary, witness: &[(VariableId, Value)]) -> Vec<(String, Value)> {
    let name = |variable: VariableId| vocabulary.variable(variable).name.as_ref().map(ToString::to_string);
    witness.iter().filter_map(|(variable, value)| Some((name(*variable)?, value.clone()))).collect()
}

/// `for X = 3`, or `for node 3` for an unnamed quantifier.
pub fn case(vocabulary: &Vocabulary, witness: &[(VariableId, Value)]) -> String {
    let members = witness.iter().filter_map(|(variable, value)| match &vocabulary.variable(*variable).name {
        Some(name) => Some(format!("{name} = {value}")),
        None => vocabulary.type_of(*variable).name.as_ref().map(|name| format!("{name} {value}")),
    });
    let members = joined(members, ", ");
    if members.is_empty() { "in one case".to_owned() } else { format!("for {members}") }
}

/// The goal as L, with values in place of the variables that have them.
pub fn worded(goal: Goal<'_>, bindings: &Bindings<'_>) -> String {
    let vocabulary = bindings.vocabulary;
    let spelling = |id: VariableId| {
        bindings.significant(id).map(Value::to_string).or_else(|| {
            let is_free = vocabulary.variable(id).name.is_none() && goal.formula.free_variables().contains(&id);
            is_free.then(|| format!("some {}", Wording::new(vocabulary).type_name(id)))
        })
    };
    let wording = Wording { vocabulary, spelling: &spelling };
    let text = match goal.formula {
        formula if goal.wanted => with_where(formula, wording).unwrap_or_else(|| wording.formula(formula)),
        Formula::Literal(literal) => wording.literal(&Literal { negated: !literal.negated, ..literal.clone() }),
        Formula::Not(inner) => wording.formula(inner),
        formula => format!("not ({})", wording.formula(formula)),
    };
    cut(text, LONGEST_CLAIM)
}

/// An `every` with a condition, as the user wrote it.
fn with_where(formula: &Formula, wording: Wording<'_>) -> Option<String> {
    let Formula::Quantified(Quantifier::Every, variables, inner) = formula else { return None };
    let (&[variable], Formula::Or(parts)) = (&variables[..], &**inner) else { return None };
    let [Formula::Not(condition), claim] = &parts[..] else { return None };
    let name = wording.vocabulary.variable(variable).name.as_ref()?;
    let (of_type, condition) = (wording.type_name(variable), wording.formula(condition));
    Some(format!("for every {of_type} {name} where {condition}, {}", wording.formula(claim)))
}

pub fn worded_total(total: &Total, bindings: &Bindings<'_>) -> String {
    let spelling = |id: VariableId| bindings.significant(id).map(Value::to_string);
    cut(Wording { vocabulary: bindings.vocabulary, spelling: &spelling }.total(total), LONGEST_CLAIM)
}

/// The words of the first `describe` that applies to the atom. There are none if that cannot be told.
pub fn described<'a>(evaluator: &mut Evaluator<'a, Models<'a>>, atom: &GroundAtom) -> Result<Option<String>, Error> {
    let descriptions = &evaluator.rule_base.program.descriptions;
    for description in descriptions.iter().filter(|description| description.atom.predicate == atom.0) {
        let (mut words, mut needed) = (None, description.atom.variables());
        needed.extend(description.words.iter().filter_map(|phrase| match phrase {
            Phrase::Value(variable) => Some(*variable),
            Phrase::Text(_) => None,
        }));
        let applies = evaluator.partly(|evaluator| {
            Ok(!evaluator.rule_base.vocabulary.lack_values(&description.variables)
                && evaluator.bindings.unify(&description.atom.arguments, &atom.1)
                && evaluator.solve(&[Goal::new(&description.condition, Valuation::Model)], &needed, &mut |this| {
                    // Matching passes over a term that it cannot solve.
                    if this.bindings.row(&description.atom.arguments).is_some_and(|row| row[..] == atom.1) {
                        words = Some(joined(description.words.iter().map(|phrase| spoken(phrase, &this.bindings)), ""));
                    }
                    Ok(words.is_some())
                })?)
        })?;
        if applies != Some(false) {
            return Ok(words);
        }
    }
    Ok(None)
}

fn spoken(phrase: &Phrase, bindings: &Bindings<'_>) -> String {
    match phrase {
        Phrase::Text(text) => text.clone(),
        Phrase::Value(variable) => bindings.get(*variable).map(unquoted).unwrap_or_default(),
    }
}

fn unquoted(value: &Value) -> String {
    match value {
        Value::Function(function) => {
            format!("{}({})", function.name(), joined(function.arguments().iter().map(unquoted), ","))
        }
        _ => value.as_name().map_or_else(|| value.to_string(), str::to_owned),
    }
}
