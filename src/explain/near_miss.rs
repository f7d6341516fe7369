//! Where no values meet a rule's conditions, finds those that come nearest, and what fails for them.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Reason;
use super::goal::{Goal, Shape};
use super::steps::Node;
use super::tracer::Tracer;
use crate::error::Error;
use crate::program::VariableId;
use crate::program::search::Witness;

/// Values that are followed for one rule.
const MOST_CASES: usize = 20;
/// Past this many steps, only one value is followed for each rule.
const ROOM_FOR_CASES: usize = 5000;
/// Solutions that are looked at in search of different cases.
const MOST_VISITS: usize = 10_000;

/// Conditions are kept in this order, so that the blame falls on what is likeliest to be amiss.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Firmness {
    Comparison,
    /// An atom that only facts make true.
    Stated,
    Derived,
}

impl Tracer<'_> {
    /// The steps that show why no values meet the conditions together with `given`, which alone can be met.
    pub fn near_misses(&mut self, given: &[Goal<'_>], conditions: &[Goal<'_>]) -> Result<Vec<usize>, Error> {
        let (kept, failing) = self.divide(given, &self.opened(conditions))?;
        let variables: IndexSet<_, FxBuildHasher> =
            failing.iter().flat_map(|&goal| self.evaluator.unbound(goal)).collect();
        let variables: Vec<_> = variables.into_iter().collect();
        let most = if self.steps.len() < ROOM_FOR_CASES { MOST_CASES } else { 1 };
        let (cases, has_more) = self.cases(&kept, &variables, most)?;
        let mut steps = Vec::new();
        for witness in &cases {
            let (mark, mut reasons) = (self.evaluator.assume(witness), Vec::new());
            for &goal in &failing {
                reasons.extend(self.refute_open(goal, most)?);
            }
            self.evaluator.undo(mark);
            if witness.is_empty() {
                steps.extend(reasons);
            } else {
                steps.push(
                    self.steps.add(
                        Node::new(Reason::Case, false, format!("for {}", self.members(witness)), "").over(reasons),
                    ),
                );
            }
        }
        steps.extend(has_more.then(|| self.omitted("more cases", "not listed")));
        Ok(steps)
    }

    /// The conjuncts, also from under a `some` that governs several.
    fn opened<'f>(&self, goals: &[Goal<'f>]) -> Vec<Goal<'f>> {
        let mut conjuncts = Vec::new();
        goals.iter().for_each(|goal| goal.conjuncts(&mut conjuncts));
        let open = |goal: Goal<'f>| match goal.shape() {
            Shape::Exists(variables, inner)
                if matches!(inner.shape(), Shape::All(_)) && !self.evaluator.vocabulary.lack_values(variables) =>
            {
                self.opened(&[inner])
            }
            _ => vec![goal],
        };
        conjuncts.into_iter().flat_map(open).collect()
    }

    fn firmness(&self, goal: Goal<'_>) -> Firmness {
        match goal.formula.literal().map(|literal| (literal.atom(), literal.negated)) {
            Some((None, _)) => Firmness::Comparison,
            Some((Some(atom), negated)) if negated != goal.wanted && !self.book.has_rules(atom.predicate) => {
                Firmness::Stated
            }
            _ => Firmness::Derived,
        }
    }

    /// Conditions that can be met together, and the others, which fail wherever those are met.
    fn divide<'f>(
        &mut self,
        given: &[Goal<'f>],
        conditions: &[Goal<'f>],
    ) -> Result<(Vec<Goal<'f>>, Vec<Goal<'f>>), Error> {
        let mut order: Vec<_> = (0..conditions.len()).collect();
        order.sort_by_key(|&index| self.firmness(conditions[index]));
        let (mut kept, mut failing) = (given.to_vec(), Vec::new());
        // Once a condition fails for all values, the others need not be tried for each.
        let mut is_hopeless = false;
        for index in order {
            let (goal, firmness) = (conditions[index], self.firmness(conditions[index]));
            // Where a comparison fails, the rule is not about this atom at all.
            if firmness > Firmness::Comparison
                && failing.first().is_some_and(|&first| self.firmness(conditions[first]) == Firmness::Comparison)
            {
                break;
            }
            if self.evaluator.unbound(goal).is_empty() {
                failing.extend((!self.evaluator.meets(goal)?).then_some(index));
            } else if firmness == Firmness::Stated && !self.evaluator.is_possible(&[goal])? {
                is_hopeless = true;
                failing.retain(|&other| self.evaluator.unbound(conditions[other]).is_empty());
                failing.push(index);
            } else if !is_hopeless {
                kept.push(goal);
                if !self.evaluator.is_possible(&self.linked(&kept, &self.evaluator.unbound(goal)))? {
                    kept.pop();
                    failing.push(index);
                }
            }
        }
        failing.sort_unstable();
        Ok((if is_hopeless { Vec::new() } else { kept }, failing.into_iter().map(|index| conditions[index]).collect()))
    }

    /// The goals that bear on these variables, directly or through one another.
    fn linked<'f>(&self, goals: &[Goal<'f>], variables: &[VariableId]) -> Vec<Goal<'f>> {
        let mut reached: FxHashSet<_> = variables.iter().copied().collect();
        let mut rest: Vec<_> = goals.iter().map(|&goal| (goal, self.evaluator.unbound(goal))).collect();
        let mut linked = Vec::new();
        loop {
            let joined: Vec<_> =
                rest.extract_if(.., |(_, own)| own.iter().any(|variable| reached.contains(variable))).collect();
            if joined.is_empty() {
                return linked;
            }
            reached.extend(joined.iter().flat_map(|(_, own)| own));
            linked.extend(joined.into_iter().map(|(goal, _)| goal));
        }
    }

    /// The values that the kept conditions give to the variables, and whether there may be more.
    fn cases(
        &mut self,
        kept: &[Goal<'_>],
        variables: &[VariableId],
        most: usize,
    ) -> Result<(Vec<Witness>, bool), Error> {
        let (mut cases, mut visits) = (IndexSet::with_hasher(FxBuildHasher), 0);
        let has_more = self.evaluator.solve(&self.linked(kept, variables), &mut |this| {
            cases.insert(this.witness(variables));
            visits += 1;
            Ok(cases.len() > most || visits > MOST_VISITS)
        })?;
        cases.truncate(most);
        cases.sort();
        Ok((cases.into_iter().collect(), has_more))
    }

    /// Refutes a goal for all values of the variables that it still has.
    fn refute_open(&mut self, goal: Goal<'_>, most: usize) -> Result<Vec<usize>, Error> {
        let (variables, claim) = (self.evaluator.unbound(goal), self.worded(goal));
        let node = match self.firmness(goal) {
            _ if variables.is_empty() => return self.refute(goal),
            Firmness::Comparison => Node::new(Reason::Comparison, false, claim, "false for all values"),
            Firmness::Stated => {
                Node::new(Reason::Missing, false, claim, "missing; no fact of this form fits the types")
            }
            Firmness::Derived => Node::new(Reason::Alternatives, false, claim, "no value fits")
                .over(self.refute_cases(&[], &variables, goal, most)?.1),
        };
        Ok(vec![self.steps.add(node)])
    }
}
