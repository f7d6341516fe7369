//! Lowers each summand of a total like a rule: its tuple is the head, and its condition the body.

use super::{Lowering, drop_repeated_comparisons};
use crate::asp::{Function, Literal, Rule, Summand};
use crate::diagnostic::Problem;
use crate::limits::MAX_INTEGER;
use crate::program::{Relation, Term};
use crate::source::Span;

impl Lowering<'_> {
    pub(super) fn lower_totals(&mut self, rule: &mut Rule) -> Result<(), Problem> {
        for position in 0..rule.body.len() {
            if rule.body[position].summands().is_empty() {
                continue;
            }
            let mut literal = rule.body.remove(position);
            if let Literal::Total(total) = &mut literal {
                let is_sum = total.function == Function::Sum;
                for summand in &mut total.summands {
                    summand.key.retain(|_| is_sum);
                    self.require_defined_tuple(summand, is_sum);
                    self.localise_tuple(summand, rule.origin);
                    self.tame_summand(summand, &rule.body, rule.origin);
                    self.require_like_kinds(&mut summand.condition);
                    self.guard_summand(summand, &rule.body, rule.origin)?;
                }
            }
            rule.body.insert(position, literal);
        }
        Ok(())
    }

    /// Clingo would leave out any other tuple too, but with a message.
    fn require_defined_tuple(&self, summand: &mut Summand, is_sum: bool) {
        let bounds = |variable| self.program.vocabulary.bounds(variable);
        let mut conditions: Vec<_> =
            summand.key.iter().chain([&summand.weight]).flat_map(|term| term.defined_where(&bounds)).collect();
        if is_sum && summand.weight.variable().is_some_and(|variable| bounds(variable).has_symbols()) {
            conditions.push((summand.weight.clone(), Relation::AtMost, Term::integer(MAX_INTEGER)));
        }
        summand
            .condition
            .extend(conditions.into_iter().map(|(left, relation, right)| Literal::Compare(left, relation, right)));
        drop_repeated_comparisons(&mut summand.condition);
    }

    /// Clingo complains of a tuple that holds a variable of the rule, so a local one takes its value.
    fn localise_tuple(&mut self, summand: &mut Summand, origin: Span) {
        let Summand { key, weight, locals, condition, .. } = summand;
        for term in key.iter_mut().chain([weight]) {
            if term.variables().iter().any(|variable| !locals.contains(variable)) {
                let local = self.program.stand_in(term, origin);
                let value = std::mem::replace(term, Term::Variable(local));
                condition.push(Literal::Compare(Term::Variable(local), Relation::Equal, value));
                locals.push(local);
            }
        }
    }
}
