//! The steps that show a goal to be met in the model.

use super::Reason;
use super::goal::{Goal, Shape};
use super::steps::Node;
use super::tracer::Tracer;
use super::worlds::Lens;
use crate::diagnostic::words::counted;
use crate::error::Error;
use crate::program::{Literal, VariableId};
use crate::value::Value;

/// An `every` over more values than this lists only those that need a true atom.
const LISTED_IN_FULL: u64 = 100;

#[derive(Default)]
pub struct Evidence {
    /// The group of the atom that is being proved, if one is.
    pub group: Option<u32>,
    pub bindings: Vec<(String, Value)>,
    pub steps: Vec<usize>,
}

impl Tracer<'_> {
    pub fn support(&mut self, goal: Goal<'_>, evidence: &mut Evidence) -> Result<(), Error> {
        match goal.shape() {
            Shape::Literal(literal, goal) => {
                let step = self.support_literal(literal, goal, evidence.group);
                evidence.steps.push(step);
            }
            Shape::All(parts) => parts.into_iter().try_for_each(|part| self.support(part, evidence))?,
            Shape::Any(parts) => {
                self.evaluator.first_that(true, &parts)?.map_or(Ok(()), |part| self.support(part, evidence))?
            }
            Shape::Exists(variables, inner) => {
                for witness in self.evaluator.solutions(&[inner], variables, 1)? {
                    evidence.bindings.extend(self.named(&witness));
                    let mark = self.evaluator.assume(&witness);
                    self.support(inner, evidence)?;
                    self.evaluator.undo(mark);
                }
            }
            Shape::ForAll(variables, inner) => {
                let (remark, members) = self.support_members(variables, inner, evidence.group)?;
                let step = self.steps.add(Node::new(Reason::Every, true, self.worded(goal), remark).over(members));
                evidence.steps.push(step);
            }
        }
        Ok(())
    }

    fn support_literal(&mut self, literal: &Literal, goal: Goal<'_>, group: Option<u32>) -> usize {
        let Some((predicate, row)) = literal.atom().and_then(|atom| Some((atom.predicate, self.evaluator.row(atom)?)))
        else {
            return self.settled_by_values(literal, goal, true);
        };
        let text = self.atom_text(predicate, &row);
        let node = match self.evaluator.worlds.atoms.number(predicate, &row).filter(|_| goal.wanted != literal.negated)
        {
            None => Node::new(Reason::Absent, true, format!("not {text}"), "the atom is not in the model"),
            // Under two `not`s an atom gives no support, and its proof may rest on the one in hand.
            Some(_) if goal.lens == Lens::Model && group == Some(self.book.strata.number(predicate)) => {
                Node::new(Reason::Present, true, text, "the atom is in the model")
            }
            Some(number) => return self.proof(number),
        };
        self.steps.add(node)
    }

    /// The step for a comparison, or for a literal that is undefined.
    pub fn settled_by_values(&mut self, literal: &Literal, goal: Goal<'_>, is_met: bool) -> usize {
        let node = if self.evaluator.is_defined(literal) {
            Node::new(Reason::Comparison, is_met, self.worded(goal), if is_met { "true" } else { "false" })
        } else {
            Node::new(Reason::Undefined, false, self.worded(Goal { wanted: true, ..goal }), "undefined, so false")
        };
        self.steps.add(node)
    }

    fn support_members(
        &mut self,
        variables: &[VariableId],
        inner: Goal<'_>,
        group: Option<u32>,
    ) -> Result<(String, Vec<usize>), Error> {
        let total = self.evaluator.vocabulary.combinations(variables);
        let in_full = total <= LISTED_IN_FULL;
        let needing_atoms = [inner.through(if inner.wanted { Lens::Bare } else { Lens::Model }).opposite()];
        let mut members = Vec::new();
        for witness in self.evaluator.solutions(if in_full { &[] } else { &needing_atoms }, variables, usize::MAX)? {
            let mut evidence = Evidence { group, ..Evidence::default() };
            let mark = self.evaluator.assume(&witness);
            self.support(inner, &mut evidence)?;
            self.evaluator.undo(mark);
            members.push(match evidence.steps[..] {
                [only] if evidence.bindings.is_empty() => only,
                _ => self.steps.add(
                    Node::new(Reason::Case, true, format!("for {}", self.members(&witness)), "")
                        .with(evidence.bindings)
                        .over(evidence.steps),
                ),
            });
        }
        let remark = match total {
            0 => "true, because there is no member to check".to_owned(),
            _ if members.len() as u64 == total => format!("{} checked", counted(total, "case")),
            _ => format!("{} checked; those that rest on no true atom are not listed", counted(total, "case")),
        };
        Ok((remark, members))
    }
}
