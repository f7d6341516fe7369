//! Derives a model's atoms from the facts up, one loop at a time, so that none rests on itself.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::book::{Book, ByAtom, Force, Way};
use super::evaluator::Evaluator;
use super::goal::{Goal, Lens};
use super::store::AtomId;
use super::triggers::{Finder, Trigger};
use super::view::{Truths, UNFOUNDED};
use crate::error::Error;
use crate::program::search::Witness;
use crate::program::{Formula, GroundAtom, PredicateId, VariableId};
use crate::source::Span;

/// The predicates of one loop, or a single one that is on none, with the rules that derive them.
pub struct Founding<'a> {
    pub number: u32,
    pub predicates: Vec<PredicateId>,
    steps: Vec<Step<'a>>,
    /// Each with the position of its step.
    triggers: ByAtom<(usize, Trigger<'a>)>,
    pub is_loop: bool,
}

struct Step<'a> {
    way: &'a Way<'a>,
    goals: Vec<Goal<'a>>,
    needed: Vec<VariableId>,
}

/// Why some atoms are no model.
pub enum Flaw {
    /// This statement makes the atom true.
    Lacks(GroundAtom, Span),
    Unfounded(AtomId),
}

/// The part that an atom plays in a head whose rule applies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Needed,
    /// The head holds without it.
    Needless,
    /// It stands in an alternative that does not hold.
    Unchosen,
}

#[derive(Default)]
struct Progress {
    /// The atoms that have a derivation, by rank.
    derived: Vec<AtomId>,
    /// Atoms that are chosen together on a loop may each make the other look needless. One must come first.
    spare: VecDeque<(AtomId, usize, Witness)>,
    flaw: Option<Flaw>,
}

impl<'a> Founding<'a> {
    /// One for each loop and each other predicate, by [`Book::loops`]' numbers.
    pub fn all(book: &'a Book<'a>) -> FxHashMap<u32, Self> {
        let mut all = FxHashMap::default();
        for predicate in book.program.predicate_ids() {
            let number = book.loops.number(predicate);
            let fresh =
                || Self { number, predicates: Vec::new(), steps: Vec::new(), triggers: ByAtom::new(), is_loop: false };
            all.entry(number).or_insert_with(fresh).predicates.push(predicate);
        }
        for way in &book.ways {
            all.entry(book.loops.number(way.atom.predicate)).and_modify(|founding| founding.add(book, way));
        }
        all
    }

    fn add(&mut self, book: &'a Book<'a>, way: &'a Way<'a>) {
        let finder = Finder::new(book, way);
        let presence = (!way.is_whole_head()).then(|| Goal::new(&way.presence, Lens::Model));
        let beside: Vec<_> = way.given().chain(way.tests(Lens::Model)).chain(presence).collect();
        for mut trigger in finder.triggers(way.rule) {
            trigger.context.extend(beside.iter().filter(|_| trigger.is_enough));
            self.triggers.add(trigger.atom, (self.steps.len(), trigger));
            self.is_loop = true;
        }
        let body = if let Formula::And(parts) = &way.rule.body { parts } else { std::slice::from_ref(&way.rule.body) };
        let mut needed = way.atom.variables();
        if way.force == Force::Alternative {
            needed = way.variables[way.rule.variables.len()..].to_vec();
            if !way.rule.variables.is_empty() {
                needed.extend(book.demands[way.number].head.free_variables());
            }
        }
        self.steps.push(Step { way, goals: body.iter().map(|part| finder.goal(part)).chain(beside).collect(), needed });
    }

    pub fn rules(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().map(|step| step.way.number)
    }

    /// Ranks the true atoms of its predicates. The atoms of all other predicates are taken as they are.
    pub fn run<T: Truths>(&self, evaluator: &mut Evaluator<'a, T>) -> Result<Option<Flaw>, Error> {
        let mut progress = Progress::default();
        for &predicate in &self.predicates {
            let rows = evaluator.view.store.table(predicate).len();
            evaluator.view.ranks[predicate.index()].clear();
            evaluator.view.ranks[predicate.index()].resize(rows, UNFOUNDED);
            let facts = &evaluator.book.program.facts[predicate.index()];
            for (row, &span) in facts.rows.rows().zip(&facts.spans) {
                evaluator.tick()?;
                match evaluator.view.store.find(predicate, row) {
                    Some(atom) => progress.rank(evaluator, atom),
                    None => return Ok(Some(Flaw::Lacks((predicate, row.to_vec()), span))),
                }
            }
        }
        evaluator.view.focus = (self.number, 0);
        for (position, step) in self.steps.iter().enumerate() {
            self.apply(evaluator, position, &step.goals, &mut progress)?;
        }
        let mut followed = 0;
        while self.is_loop && progress.flaw.is_none() {
            // These wait until the cheaper triggers are spent, so that a wide `every` is not gone through for each member.
            let mut candidates = IndexSet::with_hasher(FxBuildHasher);
            while let Some(&atom) = progress.derived.get(followed) {
                followed += 1;
                evaluator.view.focus.1 = followed as u32;
                self.follow(evaluator, atom, &mut candidates, &mut progress)?;
            }
            for (position, witness) in candidates {
                let mark = evaluator.bindings.assume(&witness);
                self.apply(evaluator, position, &self.steps[position].goals, &mut progress)?;
                evaluator.bindings.undo(mark);
            }
            if followed == progress.derived.len() && !self.take_spare(evaluator, &mut progress)? {
                break;
            }
        }
        let view = &evaluator.view;
        let mut atoms =
            self.predicates.iter().flat_map(|&id| (0..view.store.table(id).len()).map(move |row| (id, row)));
        let unfounded = atoms.find(|&atom| view.rank(atom) == UNFOUNDED && view.truths.holds(atom));
        Ok(progress.flaw.or(unfounded.map(Flaw::Unfounded)))
    }

    fn follow<T: Truths>(
        &self,
        evaluator: &mut Evaluator<'a, T>,
        atom: AtomId,
        candidates: &mut IndexSet<(usize, Witness), FxBuildHasher>,
        progress: &mut Progress,
    ) -> Result<(), Error> {
        for (position, trigger) in self.triggers.get(atom.0, evaluator.view.store.row(atom)) {
            let mark = evaluator.bindings.mark();
            if evaluator.bindings.unify(&trigger.atom.arguments, evaluator.view.store.row(atom)) {
                if trigger.is_enough {
                    self.apply(evaluator, *position, &trigger.context, progress)?;
                } else {
                    evaluator.solve(&trigger.context, &trigger.picked, &mut |this| {
                        candidates.insert((*position, this.bindings.witness(&trigger.picked)));
                        Ok(false)
                    })?;
                }
            }
            evaluator.bindings.undo(mark);
        }
        Ok(())
    }

    /// Ranks the step's atom wherever the goals are met.
    fn apply<T: Truths>(
        &self,
        evaluator: &mut Evaluator<'a, T>,
        position: usize,
        goals: &[Goal<'a>],
        progress: &mut Progress,
    ) -> Result<(), Error> {
        let Step { way, needed, .. } = &self.steps[position];
        evaluator.solve(goals, needed, &mut |this| {
            let Some(atom) = this.find(&way.atom).filter(|&atom| this.view.truths.holds(atom)) else {
                let row = this.bindings.row(&way.atom.arguments).unwrap_or_default();
                progress.flaw = Some(Flaw::Lacks((way.atom.predicate, row.to_vec()), way.rule.span));
                return Ok(true);
            };
            if this.view.rank(atom) == UNFOUNDED {
                match standing(this, way, atom)? {
                    Standing::Needed => progress.rank(this, atom),
                    Standing::Needless => progress.spare.push_back((atom, position, this.bindings.witness(needed))),
                    Standing::Unchosen => {}
                }
            }
            Ok(false)
        })?;
        Ok(())
    }

    /// Ranks an atom of a head that the atoms with derivations do not meet, if there is one.
    fn take_spare<T: Truths>(&self, evaluator: &mut Evaluator<'a, T>, progress: &mut Progress) -> Result<bool, Error> {
        while let Some((atom, position, witness)) = progress.spare.pop_front() {
            let head = &evaluator.book.demands[self.steps[position].way.number].head;
            let mark = evaluator.bindings.assume(&witness);
            let is_open =
                evaluator.view.rank(atom) == UNFOUNDED && !meets_afresh(evaluator, Goal::new(head, Lens::Founded))?;
            evaluator.bindings.undo(mark);
            if is_open && is_needed_somewhere(evaluator, atom)? {
                progress.rank(evaluator, atom);
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Progress {
    fn rank<T: Truths>(&mut self, evaluator: &mut Evaluator<'_, T>, atom: AtomId) {
        let rank = &mut evaluator.view.ranks[atom.0.index()][atom.1];
        if *rank == UNFOUNDED {
            *rank = self.derived.len() as u32;
            self.derived.push(atom);
        }
    }
}

/// Whether taking this one atom out of the model would break some rule.
fn is_needed_somewhere<'a, T: Truths>(evaluator: &mut Evaluator<'a, T>, atom: AtomId) -> Result<bool, Error> {
    for way in evaluator.book.ways_to(atom.0, evaluator.view.store.row(atom)) {
        let (mark, goals) = (evaluator.bindings.mark(), [way.matched(), way.conditions(Lens::Without)].concat());
        evaluator.view.dropped = Some(atom);
        let is_needed = evaluator.bindings.unify(&way.pattern.0, evaluator.view.store.row(atom))
            && evaluator
                .solve(&goals, &way.variables, &mut |this| Ok(standing(this, way, atom)? == Standing::Needed))?;
        evaluator.bindings.undo(mark);
        if is_needed {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The variables of the way's head have values, for which its conditions are met.
pub fn standing<'a, T: Truths>(
    evaluator: &mut Evaluator<'a, T>,
    way: &'a Way<'a>,
    atom: AtomId,
) -> Result<Standing, Error> {
    if way.force != Force::Alternative {
        return Ok(Standing::Needed);
    }
    for part in &way.branch {
        if !meets_afresh(evaluator, Goal::new(part, Lens::Model))? {
            return Ok(Standing::Unchosen);
        }
    }
    evaluator.view.dropped = Some(atom);
    let head = Goal::new(&evaluator.book.demands[way.number].head, Lens::Without);
    Ok(if meets_afresh(evaluator, head)? { Standing::Needless } else { Standing::Needed })
}

/// Tests a goal whose own quantifiers' variables may have values from elsewhere.
fn meets_afresh<'a, T: Truths>(evaluator: &mut Evaluator<'a, T>, goal: Goal<'a>) -> Result<bool, Error> {
    let mut hidden = Vec::new();
    goal.formula.walk(&mut |formula| {
        if let Formula::Quantified(_, variables, _) = formula {
            hidden.extend(evaluator.bindings.hide(variables));
        }
    });
    let is_met = evaluator.meets(goal);
    evaluator.bindings.restore(hidden);
    is_met
}
