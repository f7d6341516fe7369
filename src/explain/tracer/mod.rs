//! One model, and the steps about it so far.
//!
//! A proof leads through `not` to an absence, and that leads back to proofs. Neither calls the other: each asks here
//! for the step about an atom, which is filled in later.

mod models;
mod subgoal;
pub mod wording;

use std::collections::VecDeque;

pub use models::Models;
use rustc_hash::FxHashMap;
pub use subgoal::{Detail, Pattern, Slot, Subgoal};

use super::reason::Reason;
use super::recursion::{Admission, Chains, Link};
use super::relevance::predicates_in;
use super::steps::{Below, Node, Repair, Steps};
use crate::error::Error;
use crate::evaluate::{AtomId, Evaluator, Goal, Interpretation, RuleBase, Valuation};
use crate::program::display::applied;
use crate::program::search::Witness;
use crate::program::{GroundAtom, Literal, Total, VariableId};
use crate::solve::{Model, Solver};
use crate::value::Value;
use crate::watch::Watch;

/// Past this many steps, no more absent atoms are followed.
const MOST_STEPS: usize = 500_000;
/// Past this many steps, the conditions that hold beside a failure are left out.
const MOST_WITH_ASIDES: usize = 50_000;

pub struct Tracer<'a> {
    pub rule_base: &'a RuleBase<'a>,
    pub evaluator: Evaluator<'a, Models<'a>>,
    pub steps: &'a mut Steps,
    /// The number of steps past which no more absent atoms are followed.
    pub most_steps: usize,
    /// The first of its own steps.
    first_step: usize,
    asked: FxHashMap<Subgoal, (usize, Progress)>,
    /// The subgoals that wait, and those that only asides have asked for. Each has the absent atom that leads to it.
    pending: [VecDeque<(Subgoal, Option<Link>)>; 2],
    chains: Chains<'a>,
    /// For each queue, the absent atom whose step is being filled in. Its asides are no part of its chain.
    asker: [Option<Link>; 2],
    is_aside: bool,
    /// Whether some step, and whether some aside, is about this model rather than about all.
    pub used_model: [bool; 2],
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    Aside,
    Waiting,
    Done,
}

impl<'a> Tracer<'a> {
    pub fn new(
        rule_base: &'a RuleBase<'a>,
        ground: &'a mut Solver,
        model: &Model,
        steps: &'a mut Steps,
        watch: &'a Watch,
    ) -> Self {
        let models = Models::new(ground, model, rule_base.program);
        Self {
            rule_base,
            evaluator: Evaluator::new(rule_base, models.store(rule_base.program, &rule_base.vocabulary), models, watch),
            first_step: steps.len(),
            steps,
            most_steps: MOST_STEPS,
            asked: FxHashMap::default(),
            pending: Default::default(),
            chains: Chains::new(rule_base.program),
            asker: [None; 2],
            is_aside: false,
            used_model: [false; 2],
        }
    }

    pub fn models(&mut self) -> &mut Models<'a> {
        &mut self.evaluator.view.interpretation
    }

    /// The step for an atom that holds in the model.
    pub fn presence(&mut self, atom: AtomId, detail: Detail) -> usize {
        // A fact has only one reason.
        let detail = if self.rule_base.has_rules(atom.0) { detail } else { Detail::OneReason };
        self.use_model();
        self.ask(Subgoal::Presence(atom, detail), |tracer| {
            let atom = (atom.0, tracer.evaluator.view.store.row(atom).to_vec());
            Node { atom: Some(atom.clone()), ..unfollowed(true, tracer.text(&atom)) }
        })
    }

    /// The step for an atom that the model lacks or, under [`Valuation::Brave`], that all lack.
    pub fn absence(&mut self, atom: GroundAtom, valuation: Valuation, detail: Detail) -> Result<usize, Error> {
        let stored = self.evaluator.view.store.find(atom.0, &atom.1);
        let is_everywhere = match stored {
            _ if valuation == Valuation::Brave => true,
            _ if detail == Detail::OneReason => false,
            Some(stored) => !self.models().can_be(stored, true)?,
            None => true,
        };
        let valuation = if is_everywhere { Valuation::Brave } else { Valuation::Model };
        let node = |tracer: &Self| Node { atom: Some(atom.clone()), ..unfollowed(false, tracer.text(&atom)) };
        Ok(self.ask_absence(Pattern::exactly(atom.clone()), valuation, detail, node))
    }

    /// The step for there being no atom of the form that `claim` words.
    pub fn absence_of_all(&mut self, pattern: Pattern, claim: String, valuation: Valuation, detail: Detail) -> usize {
        let valuation = if valuation == Valuation::Brave { valuation } else { Valuation::Model };
        self.ask_absence(pattern, valuation, detail, |_| unfollowed(false, claim))
    }

    fn ask_absence(
        &mut self,
        pattern: Pattern,
        valuation: Valuation,
        detail: Detail,
        node: impl FnOnce(&Self) -> Node,
    ) -> usize {
        let valuation = if self.models().is_settled() { Valuation::Brave } else { valuation };
        if valuation == Valuation::Model {
            self.use_model();
        }
        self.ask(Subgoal::Absence(pattern, valuation, detail), node)
    }

    fn ask(&mut self, subgoal: Subgoal, node: impl FnOnce(&Self) -> Node) -> usize {
        let queue = usize::from(self.is_aside);
        if let Some(asker) = self.asker[queue] {
            self.chains.note(asker, subgoal.predicate());
        }
        let wanted = if self.is_aside { Progress::Aside } else { Progress::Waiting };
        let step = match self.asked.get(&subgoal) {
            Some(&(step, progress)) if progress >= wanted => return step,
            Some(&(step, _)) => step,
            None => self.add(node(self)),
        };
        self.asked.insert(subgoal.clone(), (step, wanted));
        self.pending[queue].push_back((subgoal, self.asker[queue]));
        step
    }

    /// The next step to fill in.
    pub fn next_subgoal(&mut self) -> Option<(Subgoal, usize)> {
        loop {
            self.is_aside = self.pending[0].is_empty();
            let (subgoal, asker) = self.pending[usize::from(self.is_aside)].pop_front()?;
            let (step, progress) = self.asked.get_mut(&subgoal)?;
            let (step, is_done) = (*step, std::mem::replace(progress, Progress::Done) == Progress::Done);
            if is_done || (self.is_aside && self.room() == 0 && self.rule_base.has_rules(subgoal.predicate())) {
                continue;
            }
            self.asker = [None; 2];
            let Subgoal::Absence(pattern, ..) = &subgoal else { return Some((subgoal, step)) };
            match self.chains.admit(asker, pattern, step, self.size() >= MOST_STEPS) {
                Admission::Follow(link) => {
                    self.asker[usize::from(self.is_aside)] = Some(link);
                    return Some((subgoal, step));
                }
                Admission::Cut(steps) => {
                    let remark = "not followed, since this recursion leads back through too many absent atoms";
                    let node = Node::new(Reason::Omitted, false, "", remark).with_repair(Repair::Unknown);
                    for step in steps {
                        self.steps.fill(step, node.clone());
                    }
                }
            }
        }
    }

    /// Whether the total may differ from one model to the next.
    pub fn is_open(&self, total: &Total) -> bool {
        predicates_in(&total.condition)
            .into_iter()
            .any(|predicate| self.evaluator.view.interpretation.is_open(predicate))
    }

    pub fn use_model(&mut self) {
        self.used_model[usize::from(self.is_aside)] = true;
    }

    /// How many more steps there may be.
    pub fn room(&self) -> usize {
        let most = if self.is_aside { self.most_steps.min(MOST_WITH_ASIDES) } else { self.most_steps };
        most.saturating_sub(self.size())
    }

    pub fn size(&self) -> usize {
        self.steps.len() - self.first_step
    }

    /// Adds steps that only the whole argument shows, while there is room for such.
    pub fn aside(
        &mut self,
        below: &mut Below,
        steps: impl FnOnce(&mut Self) -> Result<Vec<usize>, Error>,
    ) -> Result<(), Error> {
        let before = std::mem::replace(&mut self.is_aside, true);
        let steps = if self.room() > 0 { steps(self) } else { Ok(Vec::new()) };
        self.is_aside = before;
        steps?.into_iter().for_each(|step| below.aside(step));
        Ok(())
    }

    /// Gives the steps about atoms the words of `describe`.
    pub fn describe(&mut self) -> Result<(), Error> {
        for step in (self.first_step..self.steps.len()).take_while(|_| !self.rule_base.program.descriptions.is_empty())
        {
            let node = &mut self.steps[step];
            if let (Some(atom), None) = (&node.atom, &node.words) {
                node.words = wording::described(&mut self.evaluator, atom)?;
            }
        }
        Ok(())
    }

    pub fn add(&mut self, node: Node) -> usize {
        self.steps.add(node)
    }

    /// Does some work while the variables have these values.
    pub fn assuming<R>(&mut self, witness: &[(VariableId, Value)], work: impl FnOnce(&mut Self) -> R) -> R {
        let mark = self.evaluator.bindings.assume(witness);
        let result = work(self);
        self.evaluator.bindings.undo(mark);
        result
    }

    /// The same for a witness that leaves out those of the variables for which any value will do.
    pub fn completing<R>(
        &mut self,
        witness: &[(VariableId, Value)],
        variables: &[VariableId],
        work: impl FnOnce(&mut Self) -> R,
    ) -> R {
        self.assuming(witness, |tracer| {
            tracer.evaluator.bindings.complete(variables);
            work(tracer)
        })
    }

    /// Whether one part of a sentence is met. Nothing where a constant makes it idle, and it cannot be worked out.
    pub fn meets_part(&mut self, part: Goal<'a>) -> Result<Option<bool>, Error> {
        self.evaluator.unless_stuck(|evaluator| evaluator.meets(part))
    }

    /// Up to `most` values that meet only some of a sentence's goals. Nothing if those cannot be listed.
    pub fn listing(
        &mut self,
        goals: &[Goal<'a>],
        variables: &[VariableId],
        most: usize,
    ) -> Result<Option<Vec<Witness>>, Error> {
        self.evaluator.partly(|evaluator| evaluator.solutions(goals, variables, most))
    }

    /// The atom that a literal comes to, if it is an atom and is defined.
    pub fn atom_of(&self, literal: &Literal) -> Option<GroundAtom> {
        let atom = literal.atom()?;
        Some((atom.predicate, self.evaluator.bindings.row(&atom.arguments)?.to_vec()))
    }

    pub fn text(&self, (predicate, row): &GroundAtom) -> String {
        applied(&self.rule_base.vocabulary.predicate(*predicate).name, row)
    }

    pub fn worded(&self, goal: Goal<'_>) -> String {
        wording::worded(goal, &self.evaluator.bindings)
    }

    pub fn named(&self, witness: &[(VariableId, Value)]) -> Vec<(String, Value)> {
        wording::named(&self.rule_base.vocabulary, witness)
    }

    /// A step whose children are for these values.
    pub fn case(&self, holds: bool, witness: &[(VariableId, Value)]) -> Node {
        Node::new(Reason::Case, holds, wording::case(&self.rule_base.vocabulary, witness), "")
    }
}

fn unfollowed(holds: bool, claim: String) -> Node {
    Node::new(Reason::Omitted, holds, claim, "not followed; ask about it on its own").with_repair(Repair::Change)
}
