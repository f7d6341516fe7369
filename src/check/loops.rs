//! Finds the totals that lie on loops, and refuses those that could not be built up from below.

use std::collections::VecDeque;

use super::Checker;
use crate::diagnostic::words::joined;
use crate::diagnostic::{Code, Problem};
use crate::program::dependencies::Strata;
use crate::program::{Claim, Formula, Head, Literal, Measure, PredicateId, Quantifier, Relation, Total};
use crate::source::Span;

/// Predicates that a loop's description names.
const NAMED: usize = 8;

/// A total on a loop, a predicate through which it is, and why it may not be.
type Fault = (Span, PredicateId, &'static str);

impl Checker {
    pub(super) fn loops_through_totals(&mut self) {
        let has_totals = |body: &Formula| {
            let mut found = false;
            body.for_each_literal(&mut |literal| found |= !literal.totals().is_empty());
            found
        };
        if !self.program.rules.iter().any(|rule| has_totals(&rule.body)) {
            return;
        }
        let (needs, predicates) = (self.needs(), self.program.vocabulary.predicates.len());
        let edges = needs.iter().enumerate().flat_map(|(from, all)| all.iter().map(move |&to| (from, to)));
        let strata = Strata::new(needs.len(), edges);
        for node in predicates..needs.len() {
            let is_on_loop = |predicate: PredicateId| strata.number(predicate) == strata.of_node(node);
            if let Err((span, through, reason)) =
                mark(&mut self.program.rules[node - predicates].body, false, &is_on_loop)
            {
                let message =
                    format!("this total depends on its own result: {}", self.describe_loop(&needs, through, node));
                let help = format!(
                    "{reason}; on a loop, only a count or a sum that must be `>=` or `>` something off the loop has a meaning"
                );
                self.problems.push(Problem::new(Code::LoopThroughTotal, span, message).help(help));
            }
        }
        self.problems.extend(self.program.negative_on_a_loop());
    }

    /// For each predicate the rules that derive it, and then for each rule the predicates that it depends on.
    fn needs(&self) -> Vec<Vec<usize>> {
        fn only_states(head: &Formula) -> bool {
            match head {
                Formula::Literal(_) | Formula::Not(_) => true,
                Formula::And(_) | Formula::Quantified(Quantifier::Every, ..) => head.parts().iter().all(only_states),
                Formula::Or(_) | Formula::Quantified(Quantifier::Some, ..) => false,
            }
        }
        let mut needs = vec![Vec::new(); self.program.vocabulary.predicates.len()];
        for rule in &self.program.rules {
            let (node, mut own) = (needs.len(), Vec::new());
            rule.head.for_each_derived(&mut |atom, _| needs[atom.predicate.index()].push(node));
            let mut add = |literal: &Literal| own.extend(literal.atom().map(|atom| atom.predicate.index()));
            rule.body.for_each_literal(&mut add);
            // Whether an alternative is derived depends on the others.
            if let Head::Sentence(head) = &rule.head
                && !only_states(head)
            {
                head.for_each_literal(&mut add);
            }
            needs.push(own);
        }
        needs
    }

    /// The shortest way from a predicate that a rule mentions back to that rule.
    fn describe_loop(&self, needs: &[Vec<usize>], start: PredicateId, rule: usize) -> String {
        let (mut reached_from, mut queue) = (vec![None; needs.len()], VecDeque::from([start.index()]));
        while let Some(node) = queue.pop_front().filter(|&node| node != rule) {
            for &next in needs[node].iter().filter(|&&next| next != start.index()) {
                if reached_from[next].is_none() {
                    reached_from[next] = Some(node);
                    queue.push_back(next);
                }
            }
        }
        let nodes = std::iter::successors(Some(rule), |&node| reached_from[node]);
        let mut way: Vec<_> = nodes
            .filter_map(|node| self.program.vocabulary.predicates.get(node))
            .map(|own| format!("`{}`", own.name))
            .collect();
        let head = way[0].clone();
        way.reverse();
        if way.len() > NAMED {
            way.splice(NAMED - 1..way.len() - 1, ["others".to_owned()]);
        }
        format!("{head} needs {}", joined(way, ", which needs "))
    }
}

fn loop_predicate(formula: &Formula, is_on_loop: &impl Fn(PredicateId) -> bool) -> Option<PredicateId> {
    let mut found = None;
    formula.for_each_literal(&mut |literal| {
        found = found.or(literal.atom().map(|atom| atom.predicate).filter(|&own| is_on_loop(own)))
    });
    found
}

/// Marks the totals that are on the loop, and makes each the left side of its comparison.
fn mark(formula: &mut Formula, is_negated: bool, is_on_loop: &impl Fn(PredicateId) -> bool) -> Result<(), Fault> {
    let (negated, measured) = match formula {
        Formula::And(parts) | Formula::Or(parts) => {
            return parts.iter_mut().try_for_each(|part| mark(part, is_negated, is_on_loop));
        }
        Formula::Not(inner) => return mark(inner, true, is_on_loop),
        Formula::Quantified(_, _, inner) => return mark(inner, is_negated, is_on_loop),
        Formula::Literal(Literal { claim: Claim::Atom(_) | Claim::Comparison(_), .. }) => return Ok(()),
        Formula::Literal(Literal { negated, claim: Claim::Measured(measured), .. }) => (*negated, &mut **measured),
    };
    let looping = |total: &'_ mut Total| loop_predicate(&total.condition, is_on_loop);
    let mut on_loop = measured.totals.iter_mut().filter_map(|total| Some((looping(total)?, total)));
    let Some((through, total)) = on_loop.next() else { return Ok(()) };
    let (left, relation, right) = &mut measured.comparison;
    if right.variable() == Some(total.result) {
        std::mem::swap(left, right);
        *relation = relation.mirrored();
    }
    let mut negates = false;
    total.condition.walk(&mut |part| {
        let is_negation = matches!(part, Formula::Not(_) | Formula::Literal(Literal { negated: true, .. }));
        negates |= is_negation && loop_predicate(part, is_on_loop).is_some();
    });
    let reason = match () {
        () if matches!(total.measure, Measure::Extreme { .. }) => "it is a `min` or `max`",
        () if is_negated || negated => "it stands under `not`",
        () if negates => "it has a `not` over an atom of the loop",
        () if on_loop.next().is_some() => "it is compared with another total on the loop",
        () if left.variable() != Some(total.result) => "it is not a whole side of its comparison",
        () if !matches!(relation, Relation::AtLeast | Relation::Greater) => "deriving more could make it false",
        () => {
            total.is_recursive = true;
            return mark(&mut total.condition, false, is_on_loop);
        }
    };
    Err((total.span, through, reason))
}
