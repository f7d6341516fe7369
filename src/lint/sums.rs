//! Sums in which `some` hides what tells equal values apart, so that they count once.

use super::Linter;
use super::scopes::{Scope, true_atom};
use crate::diagnostic::{Code, Problem};
use crate::program::{Atom, Measure, VariableId};

impl Linter<'_> {
    pub(super) fn merged_summands(&self, scope: &Scope<'_>) -> Option<Problem> {
        let total = scope.total?;
        let mut summed = match &total.measure {
            Measure::Sum(term) => term.variables(),
            Measure::Count(_) | Measure::Extreme { .. } => return None,
        };
        summed.retain(|variable| total.locals.contains(variable));
        let atoms: Vec<_> = scope.own.iter().filter_map(|&goal| Some(true_atom(goal)?.0)).collect();
        let picked = |atom: &Atom| atom.variables().into_iter().find(|&variable| scope.is_free_to_choose(variable));
        // Where some atom gives a value for the total's own variables alone, each has its place in the sum.
        let hidden = |variable: &VariableId| {
            let mut sources = atoms.iter().filter(|atom| atom.variables().contains(variable));
            let first = picked(sources.next()?)?;
            sources.all(|atom| picked(atom).is_some()).then_some(first)
        };
        let of_type = self.wording.type_name(summed.iter().find_map(hidden)?);
        let message =
            format!("`{}` adds a value only once, even where more than one `{of_type}` has it", self.quote(total.span));
        let help = format!("to add it for each `{of_type}`, write a variable in place of `some`, as in `{of_type} X`");
        Some(Problem::new(Code::EqualValuesOnce, total.span, message).help(help))
    }
}
