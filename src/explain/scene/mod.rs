//! One model, and the steps about it so far.
//!
//! A proof leads through `not` to an absence, and that leads back to proofs. Neither calls the other: each asks here
//! for the step about an atom, which is filled in later.

mod topic;
pub mod wording;
mod worlds;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
pub use topic::{Pattern, Slot, Stance, Topic};
pub use worlds::Worlds;

use super::reason::Reason;
use super::relevance::predicates_in;
use super::steps::{Below, Mend, Node, Steps};
use crate::error::Error;
use crate::evaluate::{AtomId, Book, Evaluator, Goal, Lens, Truths};
use crate::program::display::applied;
use crate::program::search::Witness;
use crate::program::{GroundAtom, Literal, Total, VariableId};
use crate::solve::{Ground, Model};
use crate::value::Value;
use crate::watch::Watch;

/// Past this many steps, no more absent atoms are followed.
const MOST_STEPS: usize = 500_000;
/// Past this many steps, the conditions that hold beside a failure are left out.
const MOST_WITH_ASIDES: usize = 50_000;

pub struct Scene<'a> {
    pub book: &'a Book<'a>,
    pub evaluator: Evaluator<'a, Worlds<'a>>,
    pub steps: &'a mut Steps,
    /// The number of steps past which no more absent atoms are followed.
    pub most_steps: usize,
    /// The first of its own steps.
    first_step: usize,
    asked: FxHashMap<Topic, (usize, Progress)>,
    /// The topics that wait, and those that only asides have asked for.
    pending: [VecDeque<Topic>; 2],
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

impl<'a> Scene<'a> {
    pub fn new(
        book: &'a Book<'a>,
        ground: &'a mut Ground,
        model: &Model,
        steps: &'a mut Steps,
        watch: &'a Watch,
    ) -> Self {
        let worlds = Worlds::new(ground, model, book.program);
        Self {
            book,
            evaluator: Evaluator::new(book, worlds.store(book.program, &book.vocabulary), worlds, watch),
            first_step: steps.len(),
            steps,
            most_steps: MOST_STEPS,
            asked: FxHashMap::default(),
            pending: Default::default(),
            is_aside: false,
            used_model: [false; 2],
        }
    }

    pub fn worlds(&mut self) -> &mut Worlds<'a> {
        &mut self.evaluator.view.truths
    }

    /// The step for an atom that holds in the model.
    pub fn presence(&mut self, atom: AtomId, stance: Stance) -> usize {
        // A fact has only one reason.
        let stance = if self.book.has_rules(atom.0) { stance } else { Stance::Content };
        self.use_model();
        self.ask(Topic::Presence(atom, stance), |scene| {
            let atom = (atom.0, scene.evaluator.view.store.row(atom).to_vec());
            Node { atom: Some(atom.clone()), ..unfollowed(true, scene.text(&atom)) }
        })
    }

    /// The step for an atom that the model lacks or, through [`Lens::AnyModel`], that all lack.
    pub fn absence(&mut self, atom: GroundAtom, lens: Lens, stance: Stance) -> Result<usize, Error> {
        let stored = self.evaluator.view.store.find(atom.0, &atom.1);
        let is_everywhere = match stored {
            _ if lens == Lens::AnyModel => true,
            _ if stance == Stance::Content => false,
            Some(stored) => !self.worlds().can_be(stored, true)?,
            None => true,
        };
        let lens = if is_everywhere { Lens::AnyModel } else { Lens::Model };
        let node = |scene: &Self| Node { atom: Some(atom.clone()), ..unfollowed(false, scene.text(&atom)) };
        Ok(self.ask_absence(Pattern::exactly(atom.clone()), lens, stance, node))
    }

    /// The step for there being no atom of the form that `claim` words.
    pub fn absence_of_all(&mut self, pattern: Pattern, claim: String, lens: Lens, stance: Stance) -> usize {
        let lens = if lens == Lens::AnyModel { lens } else { Lens::Model };
        self.ask_absence(pattern, lens, stance, |_| unfollowed(false, claim))
    }

    fn ask_absence(&mut self, pattern: Pattern, lens: Lens, stance: Stance, node: impl FnOnce(&Self) -> Node) -> usize {
        let lens = if self.worlds().is_settled() { Lens::AnyModel } else { lens };
        if lens == Lens::Model {
            self.use_model();
        }
        self.ask(Topic::Absence(pattern, lens, stance), node)
    }

    fn ask(&mut self, topic: Topic, node: impl FnOnce(&Self) -> Node) -> usize {
        let wanted = if self.is_aside { Progress::Aside } else { Progress::Waiting };
        let step = match self.asked.get(&topic) {
            Some(&(step, progress)) if progress >= wanted => return step,
            Some(&(step, _)) => step,
            None => self.add(node(self)),
        };
        self.asked.insert(topic.clone(), (step, wanted));
        self.pending[usize::from(self.is_aside)].push_back(topic);
        step
    }

    /// The next step to fill in.
    pub fn next_topic(&mut self) -> Option<(Topic, usize)> {
        loop {
            self.is_aside = self.pending[0].is_empty();
            let topic = self.pending[usize::from(self.is_aside)].pop_front()?;
            let (step, progress) = self.asked.get_mut(&topic)?;
            if std::mem::replace(progress, Progress::Done) != Progress::Done {
                let step = *step;
                if !self.is_aside || self.room() > 0 || !self.book.has_rules(topic.predicate()) {
                    return Some((topic, step));
                }
            }
        }
    }

    /// Whether the total may differ from one model to the next.
    pub fn is_open(&self, total: &Total) -> bool {
        predicates_in(&total.condition).into_iter().any(|predicate| self.evaluator.view.truths.is_open(predicate))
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
        for step in (self.first_step..self.steps.len()).take_while(|_| !self.book.program.descriptions.is_empty()) {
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
        applied(&self.book.vocabulary.predicate(*predicate).name, row)
    }

    pub fn worded(&self, goal: Goal<'_>) -> String {
        wording::worded(goal, &self.evaluator.bindings)
    }

    pub fn named(&self, witness: &[(VariableId, Value)]) -> Vec<(String, Value)> {
        wording::named(&self.book.vocabulary, witness)
    }

    /// A step whose children are for these values.
    pub fn case(&self, holds: bool, witness: &[(VariableId, Value)]) -> Node {
        Node::new(Reason::Case, holds, wording::case(&self.book.vocabulary, witness), "")
    }
}

fn unfollowed(holds: bool, claim: String) -> Node {
    Node::new(Reason::Omitted, holds, claim, "not followed; ask about it on its own").mended(Mend::Change)
}
