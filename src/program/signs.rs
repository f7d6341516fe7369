//! Whether a sum on a loop can add something negative. It must not, or deriving more could undo it.

use super::bounds::{Bounds, Risks};
use super::{Formula, Measure, Program, Rule, Set, Total, VariableId};
use crate::diagnostic::{Code, Problem};

impl Program {
    pub fn negative_on_a_loop(&self) -> Option<Problem> {
        let mut found = None;
        for rule in &self.rules {
            rule.body.for_each_literal(&mut |literal| {
                let mut totals = literal.totals().iter().filter(|total| total.is_recursive);
                found = found.or_else(|| totals.find(|total| self.may_subtract(total, rule)).map(|total| total.span));
            });
        }
        Some(Problem::new(Code::LoopThroughTotal, found?, "this sum is on a loop, and its terms may be negative").help(
            "on a loop a sum may only grow: use a type without negative numbers, or add a condition such as `W >= 0`",
        ))
    }

    fn may_subtract(&self, total: &Total, rule: &Rule) -> bool {
        let Measure::Sum(term) = &total.measure else { return false };
        let conditions = [total.condition.conditions(), rule.body.conditions()].concat();
        let bounds = term.bounds(&|variable| self.bounds_under(variable, &conditions), &mut Risks::default());
        bounds.integers.is_some_and(|(low, _)| low < 0)
    }

    /// A type that cannot be listed is judged by the facts that reach it.
    fn bounds_under(&self, variable: VariableId, conditions: &[&Formula]) -> Bounds {
        let of_type = self.vocabulary.type_of(variable);
        let mut values = of_type.members.clone();
        for literal in conditions.iter().filter_map(|condition| condition.literal()) {
            if let Some((left, relation, right)) = literal.compared() {
                for (own, relation, other) in [(left, relation, right), (right, relation.mirrored(), left)] {
                    let other = other.bounds(&|id| self.vocabulary.bounds(id), &mut Risks::default());
                    if let Some(allowed) = other.standing_in(relation).filter(|_| own.variable() == Some(variable)) {
                        values = values.intersection(&allowed);
                    }
                }
            } else if let Some(atom) = literal.positive_atom().filter(|_| of_type.is_unlisted)
                && let Some(position) = atom.arguments.iter().position(|argument| argument.variable() == Some(variable))
            {
                let mut is_derived = false;
                for rule in &self.rules {
                    rule.head.for_each_derived(&mut |derived, _| is_derived |= derived.predicate == atom.predicate);
                }
                if !is_derived {
                    values = values
                        .intersection(&Set::of(self.facts[atom.predicate.index()].rows.column(position).cloned()));
                }
            }
        }
        values.bounds()
    }
}
