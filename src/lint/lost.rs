//! Looks for a value that a type really shuts out, and words the warning.

use rustc_hash::FxHashSet;

use super::Linter;
use super::shut_out::{Loss, Origin, Suspect};
use super::trial::{Finding, Trial, Trier};
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::error::Error;
use crate::evaluate::{Exact, Valuation};
use crate::program::{Literal, Term, Total, VariableId};
use crate::value::Value;

/// Whether the suspect's conditions can be met with this value in place of one of its type.
fn matters<'t>(suspect: &Suspect<'t>, value: &Value, evaluator: &mut Trier<'t>) -> Result<bool, Error> {
    let mark = evaluator.bindings.assume(&[(suspect.variable, value.clone())]);
    let is_met = evaluator.is_possible(&suspect.context)?;
    evaluator.bindings.undo(mark);
    Ok(is_met)
}

fn search<'t>(suspect: &Suspect<'t>, evaluator: &mut Trier<'t>) -> Result<Option<Value>, Error> {
    let (term, literal) = match suspect.origin {
        Origin::Equation(term, literal) => (term, literal),
        Origin::Column((predicate, position), pattern) => {
            let table = evaluator.view.store.table(predicate);
            evaluator.work += table.len() as u64;
            let mut seen = FxHashSet::default();
            let read = table.column(position).filter_map(|value| part(value, pattern, suspect.variable));
            let strays = read.filter(|&value| suspect.strays.contains(value) && seen.insert(value));
            for value in strays.cloned().collect::<Vec<_>>() {
                if matters(suspect, &value, evaluator)? {
                    return Ok(Some(value));
                }
            }
            return Ok(None);
        }
    };
    let mut needed = term.variables();
    needed.retain(|&id| literal.totals().iter().all(|total| total.result != id));
    needed.extend(literal.totals().iter().flat_map(Total::free_variables));
    let apart = suspect.context.iter().filter(|goal| !goal.formula.free_variables().contains(&suspect.variable));
    let mut found = None;
    evaluator.solve(&apart.copied().collect::<Vec<_>>(), &needed, &mut |this| {
        let value = value_of(term, literal, this)?.filter(|value| suspect.strays.contains(value));
        if let Some(value) = value
            && matters(suspect, &value, this)?
        {
            found = Some(value);
        }
        Ok(found.is_some())
    })?;
    Ok(found)
}

/// The part of a value that stands where the variable does in the pattern.
fn part<'v>(value: &'v Value, pattern: &Term, variable: VariableId) -> Option<&'v Value> {
    if let (Value::Function(function), Term::Function(_, patterns)) = (value, pattern) {
        return function.arguments().iter().zip(patterns).find_map(|(value, pattern)| part(value, pattern, variable));
    }
    (pattern.variable() == Some(variable)).then_some(value)
}

fn value_of<'t>(term: &Term, literal: &'t Literal, evaluator: &mut Trier<'t>) -> Result<Option<Value>, Error> {
    let mut results = Vec::new();
    for total in literal.totals() {
        if let Some(Exact::Value(value)) = evaluator.total(total, Valuation::Model)? {
            results.push((total.result, value));
        }
    }
    let mark = evaluator.bindings.assume(&results);
    let value = evaluator.bindings.value(term);
    evaluator.bindings.undo(mark);
    Ok(value)
}

impl Linter<'_> {
    pub(super) fn try_suspect<'t>(&self, suspect: &Suspect<'t>, trial: &mut Trial<'t>) -> Option<Problem> {
        let formulas = suspect.context.iter().map(|goal| goal.formula).chain(suspect.source);
        let value = match (trial.run(formulas, |evaluator| search(suspect, evaluator)), suspect.loss) {
            (Finding::Confirmed(value), _) => format!("`{}`", shortened(value)),
            (Finding::Cleared, _) | (Finding::Untried, Loss::Sight) => return None,
            (Finding::Untried, Loss::Comparison(_) | Loss::Total) => {
                format!("a value in `{}`", shortened(suspect.strays.sketch(3)))
            }
        };
        let vocabulary = &self.program.vocabulary;
        let (of_type, place) = (self.wording.type_name(suspect.variable), vocabulary.variable(suspect.variable).span);
        let source = match suspect.origin {
            Origin::Column((predicate, _), _) => {
                format!("`{}` can hold", shortened(&vocabulary.predicate(predicate).name))
            }
            Origin::Equation(_, literal) => format!("`{}` can come to", self.quote(literal.span)),
        };
        let message = format!("{source} {value}, which the type `{of_type}` shuts out");
        let unlisted = if suspect.strays.bounds().names { "date" } else { "integer" };
        let help = match suspect.loss {
            Loss::Comparison(literal) => format!(
                "so `{}` is never tried on it; widen the type, or write `{unlisted}` in its place",
                self.quote(literal.span)
            ),
            Loss::Total => format!("so the total leaves it out; widen the type, or write `{unlisted}` in its place"),
            Loss::Sight => "so no rule can see it; add it to the type, or mend the value".to_owned(),
        };
        let problem = Problem::new(Code::ShutOut, place, message).help(help);
        Some(problem.related(vocabulary.type_of(suspect.variable).statement, "declared here"))
    }
}
