//! Picks, for each true atom, a fact or a rule instance that rests only on atoms proved before it.

use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Reason;
use super::evaluate::Evaluator;
use super::evidence::Evidence;
use super::goal::Goal;
use super::steps::Node;
use super::tracer::Tracer;
use super::ways::{Force, Way};
use super::worlds::{Lens, UNPROVED};
use crate::error::{Error, ErrorKind};
use crate::program::search::Witness;
use crate::program::{Head, PredicateId};
use crate::source::Span;

#[derive(Default)]
pub struct Proofs<'a> {
    steps: FxHashMap<usize, usize>,
    /// Atoms whose steps are not filled in yet.
    pending: Vec<usize>,
    grounds: FxHashMap<usize, Grounds<'a>>,
    facts: FxHashMap<PredicateId, FxHashMap<usize, Span>>,
}

#[derive(Clone)]
enum Grounds<'a> {
    Fact(Span),
    Rule(&'a Way<'a>, Witness),
}

impl<'a> Tracer<'a> {
    /// The step for a true atom. [`Tracer::finish_proofs`] fills it in.
    pub fn proof(&mut self, number: usize) -> usize {
        if let Some(&step) = self.proofs.steps.get(&number) {
            return step;
        }
        let (predicate, row) = self.evaluator.worlds.atoms.row(number);
        let step = self.steps.add(Node::new(Reason::Fact, true, self.atom_text(predicate, row), "a fact"));
        self.proofs.steps.insert(number, step);
        self.proofs.pending.push(number);
        step
    }

    pub fn finish_proofs(&mut self) -> Result<(), Error> {
        while let Some(number) = self.proofs.pending.pop() {
            let step = self.proofs.steps[&number];
            self.used_model = true;
            let (way, witness) = match self.prove(number)? {
                Grounds::Rule(way, witness) => (way, witness),
                Grounds::Fact(statement) => {
                    self.steps[step].statement = Some(statement);
                    continue;
                }
            };
            let (group, rank) = (self.group_of(number), self.evaluator.worlds.ranks[number]);
            let mut evidence = Evidence { group: Some(group), bindings: self.named(&witness), steps: Vec::new() };
            let mark = self.evaluator.assume(&witness);
            let body = Goal::new(&way.rule.body, Lens::Before { group, rank });
            std::iter::once(&body).chain(&way.tests).try_for_each(|&goal| self.support(goal, &mut evidence))?;
            self.evaluator.undo(mark);
            let (reason, remark) = match way.force {
                Force::Derives if evidence.steps.is_empty() => (Reason::Rule, "stated"),
                Force::Derives => (Reason::Rule, "by a rule"),
                Force::Maybe => (Reason::Choice, "chosen by `maybe`"),
                Force::Alternative => (Reason::Choice, "chosen among the alternatives of a head"),
            };
            let claim = std::mem::take(&mut self.steps[step].claim);
            self.steps[step] =
                Node::new(reason, true, claim, remark).at(way.rule.span).with(evidence.bindings).over(evidence.steps);
        }
        Ok(())
    }

    fn group_of(&self, number: usize) -> u32 {
        self.book.strata.number(self.evaluator.worlds.atoms.row(number).0)
    }

    /// Explores breadth first the atoms of its group that the target waits for, and retries each when one of those is proved.
    fn prove(&mut self, target: usize) -> Result<Grounds<'a>, Error> {
        let mut explored = IndexSet::<usize, FxBuildHasher>::from_iter([target]);
        let (mut queue, mut queued) = (VecDeque::from([target]), FxHashSet::default());
        let mut waiting = FxHashMap::<usize, FxHashSet<usize>>::default();
        // Atoms that are chosen together may each make the other's choice look needless. One must come first.
        let mut spare = VecDeque::new();
        while !self.proofs.grounds.contains_key(&target) {
            let (number, grounds) = match queue.pop_front() {
                Some(number) if self.proofs.grounds.contains_key(&number) => continue,
                Some(number) => (number, self.grounds_for(number, &mut spare)?),
                None => spare.pop_front().map(|(number, grounds)| (number, Some(grounds))).ok_or_else(unfounded)?,
            };
            queued.remove(&number);
            let awaited = std::mem::take(&mut self.evaluator.worlds.awaited);
            match grounds {
                Some(_) if self.proofs.grounds.contains_key(&number) => {}
                Some(grounds) => {
                    self.evaluator.worlds.ranks[number] = self.proofs.grounds.len() as u32;
                    self.proofs.grounds.insert(number, grounds);
                    queue.extend(waiting.remove(&number).into_iter().flatten().filter(|&waiter| queued.insert(waiter)));
                }
                None => {
                    for &other in &awaited {
                        waiting.entry(other).or_default().insert(number);
                    }
                    queue.extend(awaited.into_iter().filter(|&other| explored.insert(other) && queued.insert(other)));
                }
            }
        }
        Ok(self.proofs.grounds[&target].clone())
    }

    fn grounds_for(
        &mut self,
        number: usize,
        spare: &mut VecDeque<(usize, Grounds<'a>)>,
    ) -> Result<Option<Grounds<'a>>, Error> {
        let atoms = Arc::clone(&self.evaluator.worlds.atoms);
        let (predicate, row) = atoms.row(number);
        let stated = self.proofs.facts.entry(predicate).or_insert_with(|| {
            let facts = &self.book.program.facts[predicate.index()];
            let numbered = facts
                .rows
                .rows()
                .zip(&facts.spans)
                .filter_map(|(row, &span)| Some((atoms.number(predicate, row)?, span)));
            // The first statement of a repeated fact is the one that stays.
            numbered.collect::<Vec<_>>().into_iter().rev().collect()
        });
        if let Some(&statement) = stated.get(&number) {
            return Ok(Some(Grounds::Fact(statement)));
        }
        let lens = Lens::Before { group: self.group_of(number), rank: UNPROVED };
        let mut ways = self.book.ways_to(predicate, row);
        ways.sort_by_key(|(_, way)| way.force);
        let (mut needed, mut needless) = (None, None);
        for (head, way) in ways {
            let mark = self.evaluator.assume(&[]);
            if let Some(matched) = self.match_head(head, row) {
                let goals =
                    [&[Goal::new(&matched, lens)], &way.given[..], &way.tests, &[Goal::new(&way.rule.body, lens)]]
                        .concat();
                let variables = way.variables();
                let mut inspect = |this: &mut Evaluator<'a>| {
                    let grounds = Grounds::Rule(way, this.witness(&variables));
                    match standing(this, way, number)? {
                        Standing::Needed => needed = Some(grounds),
                        Standing::Needless => _ = needless.get_or_insert(grounds),
                        Standing::Unchosen => {}
                    }
                    Ok(needed.is_some())
                };
                self.evaluator.solve(&goals, &mut |this| this.complete(&variables, &mut inspect))?;
            }
            self.evaluator.undo(mark);
            if needed.is_some() {
                return Ok(needed);
            }
        }
        spare.extend(needless.map(|grounds| (number, grounds)));
        Ok(None)
    }
}

/// The part that an atom plays in a head whose rule applies.
enum Standing {
    Needed,
    /// The head holds without it.
    Needless,
    /// It stands in an alternative that does not hold.
    Unchosen,
}

fn standing(evaluator: &mut Evaluator<'_>, way: &Way<'_>, number: usize) -> Result<Standing, Error> {
    let (Force::Alternative, Head::Sentence(head)) = (way.force, way.head) else { return Ok(Standing::Needed) };
    for &part in &way.branch {
        if !evaluator.meets_afresh(part)? {
            return Ok(Standing::Unchosen);
        }
    }
    Ok(if evaluator.meets_afresh(Goal::new(head, Lens::Without(number)))? {
        Standing::Needless
    } else {
        Standing::Needed
    })
}

fn unfounded() -> Error {
    Error::stopped(ErrorKind::Internal, "the solver gave an atom that has no proof; this is a bug in l2asp")
}
