//! Which instances of a rule a newly derived atom can complete.

use super::goal::{Goal, Valuation};
use super::rule_base::{RuleBase, Support};
use crate::analysis::binding::Variables;
use crate::program::{Atom, Claim, Formula, Quantifier, Rule, VariableId};

/// An `and` or `or` with more parts than this is judged whole, so that triggers stay linear in size.
const WIDEST: usize = 32;

/// A place in a body where an atom of the head's own loop gives support.
pub struct Trigger<'a> {
    pub atom: &'a Atom,
    /// What else is met wherever that atom makes the body true.
    pub context: Vec<Goal<'a>>,
    /// Whether the context is enough for the body. Under `every` or in a total, it only picks instances to look at.
    pub is_enough: bool,
    /// The rule's variables that the atom and the context give values to.
    pub picked: Vec<VariableId>,
}

pub struct TriggerFinder<'a> {
    rule_base: &'a RuleBase<'a>,
    own_loop: u32,
}

impl<'a> TriggerFinder<'a> {
    pub fn new(rule_base: &'a RuleBase<'a>, support: &Support<'_>) -> Self {
        Self { rule_base, own_loop: rule_base.loops.number(support.atom.predicate) }
    }

    fn is_on_loop(&self, formula: &Formula) -> bool {
        let mut found = false;
        formula.for_each_positive(&mut |atom, _| found |= self.rule_base.loops.number(atom.predicate) == self.own_loop);
        found
    }

    /// Off the loop the model's own truth is the same, and what is worked out for that can be kept.
    pub fn goal(&self, formula: &'a Formula) -> Goal<'a> {
        Goal::new(formula, if self.is_on_loop(formula) { Valuation::Founded } else { Valuation::Model })
    }

    pub fn triggers(&self, rule: &'a Rule) -> Vec<Trigger<'a>> {
        let mut found = Vec::new();
        self.descend(&rule.body, Some(Vec::new()), true, &mut found);
        for trigger in found.iter_mut().filter(|trigger| !trigger.is_enough) {
            let mut given: Variables = trigger.context.iter().flat_map(|goal| goal.formula.free_variables()).collect();
            trigger.atom.arguments.iter().for_each(|term| term.for_each_solvable(&mut |id| _ = given.insert(id)));
            trigger.picked = rule.variables.iter().copied().filter(|variable| given.contains(variable)).collect();
        }
        found
    }

    fn descend(
        &self,
        formula: &'a Formula,
        context: Option<Vec<Goal<'a>>>,
        is_enough: bool,
        found: &mut Vec<Trigger<'a>>,
    ) {
        match formula {
            _ if !self.is_on_loop(formula) => {}
            Formula::Literal(literal) => match &literal.claim {
                Claim::Atom(atom) => {
                    let is_enough = is_enough && context.is_some();
                    let mut context = context.unwrap_or_default();
                    // Matching passes over a term that it cannot solve.
                    let is_matched = atom.arguments.iter().all(|term| term.is_pattern());
                    if is_enough && !is_matched {
                        context.push(self.goal(formula));
                    }
                    found.push(Trigger { atom, context, is_enough, picked: Vec::new() });
                }
                Claim::Measured(measured) => {
                    for total in measured.totals.iter().filter(|total| total.is_recursive) {
                        self.descend(&total.condition, context.clone(), false, found);
                    }
                }
                Claim::Comparison(_) => {}
            },
            Formula::Not(_) => {}
            Formula::Quantified(_, members, _) if self.rule_base.vocabulary.lack_values(members) => {}
            Formula::Quantified(quantifier, _, inner) => {
                self.descend(inner, context, is_enough && *quantifier == Quantifier::Some, found)
            }
            Formula::And(parts) | Formula::Or(parts) => {
                let context = context.filter(|_| parts.len() <= WIDEST);
                for part in parts {
                    let others = parts.iter().filter(|&other| !std::ptr::eq(other, part)).map(|other| self.goal(other));
                    // Where another alternative holds anyway, this one changes nothing.
                    let others = others.filter_map(|other| match matches!(formula, Formula::And(_)) {
                        true => Some(other),
                        false => (!is_enough && other.valuation == Valuation::Model).then(|| other.opposite()),
                    });
                    let context = context.as_ref().map(|context| context.iter().copied().chain(others).collect());
                    self.descend(part, context, is_enough, found);
                }
            }
        }
    }
}
