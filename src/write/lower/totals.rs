//! Lowers each summand of a total like a rule: its tuple is the head, and its condition the body.

use super::Lowering;
use crate::diagnostic::Problem;
use crate::limits::MAX_INTEGER;
use crate::program::{Relation, Term};
use crate::rules::{Function, Literal, Summand};
use crate::write::gringo;

impl Lowering<'_> {
    /// Those of each total in the body.
    pub(super) fn summands(
        &mut self,
        body: &mut Vec<Literal>,
        is_tame: bool,
    ) -> Result<Vec<Vec<gringo::Summand>>, Problem> {
        let mut lowered = Vec::new();
        for position in Vec::from_iter((0..body.len()).filter(|&position| body[position].total().is_some())) {
            let mut literal = body.remove(position);
            if let Literal::Total(total) = &mut literal {
                let is_sum = total.function == Function::Sum;
                let each = total.summands.iter_mut().map(|summand| self.summand(summand, is_sum, is_tame, body));
                lowered.push(each.collect::<Result<_, _>>()?);
            }
            body.insert(position, literal);
        }
        Ok(lowered)
    }

    fn summand(
        &mut self,
        summand: &mut Summand,
        is_sum: bool,
        is_tame: bool,
        body: &[Literal],
    ) -> Result<gringo::Summand, Problem> {
        if !is_tame {
            summand.key.retain(|_| is_sum);
            self.require_defined(summand.key.iter().chain([&summand.weight]), &mut summand.condition);
            let is_integer = Literal::Compare(summand.weight.clone(), Relation::AtMost, Term::integer(MAX_INTEGER));
            let may_be_name =
                summand.weight.variable().is_some_and(|id| self.program.vocabulary.bounds(id).has_symbols());
            if is_sum && may_be_name && !summand.condition.contains(&is_integer) {
                summand.condition.push(is_integer);
            }
            self.localise_tuple(summand);
            self.tame_summand(summand, body);
        }
        let Summand { factor, weight, key, locals, condition } = summand.clone();
        let condition = self.conjunction(&condition, &locals.iter().copied().collect(), body, Vec::new())?;
        Ok(gringo::Summand { factor, weight, key, locals, condition })
    }

    /// Clingo complains of a tuple that holds a variable of the rule, so a local one takes its value.
    fn localise_tuple(&mut self, summand: &mut Summand) {
        let Summand { key, weight, locals, condition, .. } = summand;
        for term in key.iter_mut().chain([weight]) {
            if term.variables().iter().any(|variable| !locals.contains(variable)) {
                let local = self.program.stand_in(term, self.origin);
                let value = std::mem::replace(term, Term::Variable(local));
                condition.push(Literal::Compare(Term::Variable(local), Relation::Equal, value));
                locals.push(local);
            }
        }
    }
}
