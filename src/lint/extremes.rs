//! A `min` or `max` in a comparison that may be over nothing, which makes the comparison false even under `not`.

use rustc_hash::FxHashMap;

use super::Linter;
use super::scopes::{Scope, goal, true_atom, true_comparison};
use super::trial::{Finding, Trial};
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::evaluate::{Goal, Valuation};
use crate::program::{Atom, Formula, Literal, Measure, Term, Total, VariableId};
use crate::value::Value;

pub struct MaybeEmpty<'a> {
    total: &'a Total,
    literal: &'a Literal,
    context: Vec<Goal<'a>>,
}

fn lacks_default(total: &Total) -> bool {
    match &total.measure {
        Measure::Extreme { default, .. } => default.is_none(),
        Measure::Count(_) | Measure::Sum(_) => false,
    }
}

impl<'a> Linter<'a> {
    /// The totals that no other condition shows to have an instance.
    pub(super) fn open_extremes(&self, scope: &Scope<'a>) -> Vec<MaybeEmpty<'a>> {
        let mut open = Vec::new();
        for (literal, _) in scope.literals().filter(|(literal, _)| !self.is_from_head(literal, scope)) {
            for total in literal.totals().iter().filter(|total| lacks_default(total)) {
                let mut context = scope.context();
                context.retain(|goal| {
                    let mut may_be_undefined = false;
                    goal.formula.for_each_literal(&mut |it| may_be_undefined |= it.totals().iter().any(lacks_default));
                    !may_be_undefined
                });
                let is_looked_into =
                    self.budget.spend(context.len()) && !self.program.vocabulary.lack_values(&total.locals);
                if is_looked_into && !self.has_instance(total, &context) {
                    open.push(MaybeEmpty { total, literal, context });
                }
            }
        }
        open
    }

    /// A total in a head is equated with an unnamed variable of the rule. Over nothing it just derives nothing.
    fn is_from_head(&self, literal: &Literal, scope: &Scope<'_>) -> bool {
        let is_of_rule = |id: &VariableId| scope.rule.is_some_and(|rule| rule.variables.contains(id));
        !literal.totals().is_empty()
            && literal
                .terms()
                .filter_map(Term::variable)
                .any(|id| self.program.vocabulary.variable(id).name.is_none() && is_of_rule(&id))
    }

    fn has_instance(&self, total: &Total, context: &[Goal<'a>]) -> bool {
        let mut known: Vec<&Atom> = context.iter().filter_map(|&goal| Some(true_atom(goal)?.0)).collect();
        let counted = context.iter().filter_map(|&goal| self.counted_above_zero(goal)).flat_map(Formula::conditions);
        known.extend(counted.filter_map(|condition| condition.literal()?.positive_atom()));
        let wanted: Option<Vec<_>> =
            total.condition.conditions().into_iter().map(|condition| condition.literal()?.positive_atom()).collect();
        wanted.is_some_and(|wanted| self.are_among(&wanted, &known, total, &FxHashMap::default()))
    }

    /// The condition of a count that the goal does not let be 0.
    fn counted_above_zero(&self, goal: Goal<'a>) -> Option<&'a Formula> {
        let (left, relation, right) = true_comparison(goal)?;
        let [total] = goal.formula.literal()?.totals() else { return None };
        let zero = Value::Integer(0);
        let at_zero = |term: &Term| term.evaluate(&|variable| (variable == total.result).then_some(&zero)).ok();
        let holds = self.program.vocabulary.order.holds(&at_zero(left)?, relation, &at_zero(right)?);
        (holds == Some(false) && !matches!(total.measure, Measure::Extreme { .. })).then_some(&total.condition)
    }

    /// Whether some terms for the total's own variables make each wanted atom a known one.
    fn are_among(
        &self,
        wanted: &[&Atom],
        known: &[&Atom],
        total: &Total,
        chosen: &FxHashMap<VariableId, Term>,
    ) -> bool {
        let Some((first, rest)) = wanted.split_first() else { return true };
        let (vocabulary, fixed) = (&self.program.vocabulary, total.free_variables());
        known.iter().filter(|atom| atom.predicate == first.predicate && self.budget.spend(wanted.len())).any(|atom| {
            let mut chosen = chosen.clone();
            let mut pairs = first.arguments.iter().zip(&atom.arguments);
            let fits = pairs.all(|(own, term)| match own.variable().filter(|variable| !fixed.contains(variable)) {
                Some(local) => {
                    let has_type = term
                        .variable()
                        .is_some_and(|id| vocabulary.variable(id).of_type == vocabulary.variable(local).of_type);
                    (has_type || vocabulary.image(term).is_subset(vocabulary.values(local)))
                        && chosen.entry(local).or_insert_with(|| term.clone()) == term
                }
                None => own == term,
            });
            fits && self.are_among(rest, known, total, &chosen)
        })
    }

    pub(super) fn try_extreme<'t>(&self, open: &MaybeEmpty<'t>, trial: &mut Trial<'t>) -> Option<Problem> {
        let MaybeEmpty { total, literal, context } = open;
        let fixed = total.free_variables();
        let formulas = context.iter().map(|goal| goal.formula).chain([&total.condition]);
        let finding = trial.run(formulas, |evaluator| {
            let mut witness = None;
            evaluator.solve(context, &fixed, &mut |this| {
                if !this.is_possible(&[goal(&total.condition, true).under(Valuation::Cautious)])? {
                    witness = Some(this.bindings.witness(&fixed));
                }
                Ok(witness.is_some())
            })?;
            Ok(witness)
        });
        let when = match finding {
            Finding::Cleared => return None,
            Finding::Confirmed(witness) if !witness.is_empty() => {
                format!(" when {}", shortened(self.wording.bindings(&witness)))
            }
            Finding::Confirmed(_) | Finding::Untried => String::new(),
        };
        let message = format!("`{}` may be over nothing{when}", self.quote(total.span));
        Some(Problem::new(Code::OverNothing, total.span, message).help(format!(
            "`{}` is then false, with or without `not`; give it a value for that case with `else`, before the closing brace",
            self.quote(literal.span)
        )))
    }
}
