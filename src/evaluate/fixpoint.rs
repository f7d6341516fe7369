//! Derives a model's atoms from the facts up, by semi-naive evaluation of each loop. What is left is an unfounded set.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::evaluator::Evaluator;
use super::goal::{Goal, Valuation};
use super::rule_base::{ByAtom, HeadKind, RuleBase, Support};
use super::store::AtomId;
use super::triggers::{Trigger, TriggerFinder};
use super::view::{Interpretation, UNFOUNDED};
use crate::error::Error;
use crate::program::search::Witness;
use crate::program::{Formula, GroundAtom, PredicateId, VariableId};
use crate::source::Span;

/// A strongly connected component of the positive dependency graph, with the rules that derive its predicates.
pub struct Component<'a> {
    pub number: u32,
    pub predicates: Vec<PredicateId>,
    steps: Vec<Step<'a>>,
    /// Each with the position of its step.
    triggers: ByAtom<(usize, Trigger<'a>)>,
    pub is_loop: bool,
}

struct Step<'a> {
    support: &'a Support<'a>,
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
pub enum Necessity {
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

impl<'a> Component<'a> {
    /// One for each loop and each other predicate, by [`RuleBase::loops`]' numbers.
    pub fn all(rule_base: &'a RuleBase<'a>) -> FxHashMap<u32, Self> {
        let mut all = FxHashMap::default();
        for predicate in rule_base.program.predicate_ids() {
            let number = rule_base.loops.number(predicate);
            let fresh =
                || Self { number, predicates: Vec::new(), steps: Vec::new(), triggers: ByAtom::new(), is_loop: false };
            all.entry(number).or_insert_with(fresh).predicates.push(predicate);
        }
        for support in &rule_base.supports {
            all.entry(rule_base.loops.number(support.atom.predicate))
                .and_modify(|component| component.add(rule_base, support));
        }
        all
    }

    fn add(&mut self, rule_base: &'a RuleBase<'a>, support: &'a Support<'a>) {
        let finder = TriggerFinder::new(rule_base, support);
        let presence = (!support.is_whole_head()).then(|| Goal::new(&support.presence, Valuation::Model));
        let beside: Vec<_> = support.given().chain(support.tests(Valuation::Model)).chain(presence).collect();
        for mut trigger in finder.triggers(support.rule) {
            if trigger.is_enough {
                trigger.context.extend(&beside);
            }
            self.triggers.add(trigger.atom, (self.steps.len(), trigger));
            self.is_loop = true;
        }
        let body =
            if let Formula::And(parts) = &support.rule.body { parts } else { std::slice::from_ref(&support.rule.body) };
        let mut needed = support.atom.variables();
        if support.kind == HeadKind::Disjunctive {
            needed = support.variables[support.rule.variables.len()..].to_vec();
            if !support.rule.variables.is_empty() {
                needed.extend(rule_base.consequents[support.number].head.free_variables());
            }
        }
        self.steps.push(Step {
            support,
            goals: body.iter().map(|part| finder.goal(part)).chain(beside).collect(),
            needed,
        });
    }

    pub fn rules(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().map(|step| step.support.number)
    }

    /// Ranks the true atoms of its predicates. The atoms of all other predicates are taken as they are.
    pub fn run<T: Interpretation>(&self, evaluator: &mut Evaluator<'a, T>) -> Result<Option<Flaw>, Error> {
        let mut progress = Progress::default();
        for &predicate in &self.predicates {
            let rows = evaluator.view.store.table(predicate).len();
            evaluator.view.ranks[predicate.index()].clear();
            evaluator.view.ranks[predicate.index()].resize(rows, UNFOUNDED);
            let facts = &evaluator.rule_base.program.facts[predicate.index()];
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
        let unfounded = atoms.find(|&atom| view.rank(atom) == UNFOUNDED && view.interpretation.holds(atom));
        Ok(progress.flaw.or(unfounded.map(Flaw::Unfounded)))
    }

    fn follow<T: Interpretation>(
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
                    let picked = &trigger.picked;
                    let mut pick = |this: &mut Evaluator<'a, T>| {
                        candidates.insert((*position, this.bindings.witness(picked)));
                        Ok(false)
                    };
                    // The context only narrows the search, and alone it may leave a variable without values.
                    let search = |this: &mut Evaluator<'a, T>| {
                        this.solve_with_optional(&trigger.context, picked, picked, &mut pick)
                    };
                    if evaluator.partly(search)?.is_none() {
                        pick(evaluator)?;
                    }
                }
            }
            evaluator.bindings.undo(mark);
        }
        Ok(())
    }

    /// Ranks the step's atom wherever the goals are met.
    fn apply<T: Interpretation>(
        &self,
        evaluator: &mut Evaluator<'a, T>,
        position: usize,
        goals: &[Goal<'a>],
        progress: &mut Progress,
    ) -> Result<(), Error> {
        let Step { support, needed, .. } = &self.steps[position];
        evaluator.solve(goals, needed, &mut |this| {
            let Some(atom) = this.find(&support.atom).filter(|&atom| this.view.interpretation.holds(atom)) else {
                let row = this.bindings.row(&support.atom.arguments).unwrap_or_default();
                progress.flaw = Some(Flaw::Lacks((support.atom.predicate, row.to_vec()), support.rule.span));
                return Ok(true);
            };
            if this.view.rank(atom) == UNFOUNDED {
                match necessity(this, support, atom)? {
                    Necessity::Needed => progress.rank(this, atom),
                    Necessity::Needless => progress.spare.push_back((atom, position, this.bindings.witness(needed))),
                    Necessity::Unchosen => {}
                }
            }
            Ok(false)
        })?;
        Ok(())
    }

    /// Ranks an atom of a head that the atoms with derivations do not meet, if there is one.
    fn take_spare<T: Interpretation>(
        &self,
        evaluator: &mut Evaluator<'a, T>,
        progress: &mut Progress,
    ) -> Result<bool, Error> {
        while let Some((atom, position, witness)) = progress.spare.pop_front() {
            let head = &evaluator.rule_base.consequents[self.steps[position].support.number].head;
            let mark = evaluator.bindings.assume(&witness);
            let is_open = evaluator.view.rank(atom) == UNFOUNDED
                && !meets_afresh(evaluator, Goal::new(head, Valuation::Founded))?;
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
    fn rank<T: Interpretation>(&mut self, evaluator: &mut Evaluator<'_, T>, atom: AtomId) {
        let rank = &mut evaluator.view.ranks[atom.0.index()][atom.1];
        if *rank == UNFOUNDED {
            *rank = self.derived.len() as u32;
            self.derived.push(atom);
        }
    }
}

/// Whether taking this one atom out of the model would break some rule.
fn is_needed_somewhere<'a, T: Interpretation>(evaluator: &mut Evaluator<'a, T>, atom: AtomId) -> Result<bool, Error> {
    for support in evaluator.rule_base.supports_for(atom.0, evaluator.view.store.row(atom)) {
        let (mark, goals) =
            (evaluator.bindings.mark(), [support.matched(), support.conditions(Valuation::Without)].concat());
        evaluator.view.dropped = Some(atom);
        let optional = evaluator.rule_base.optional_variables(support);
        let is_needed = evaluator.bindings.unify(&support.pattern.0, evaluator.view.store.row(atom))
            && evaluator.solve_with_optional(&goals, &support.variables, &optional, &mut |this| {
                Ok(necessity(this, support, atom)? == Necessity::Needed)
            })?;
        evaluator.bindings.undo(mark);
        if is_needed {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The variables of the support's head have values, for which its conditions are met.
pub fn necessity<'a, T: Interpretation>(
    evaluator: &mut Evaluator<'a, T>,
    support: &'a Support<'a>,
    atom: AtomId,
) -> Result<Necessity, Error> {
    if support.kind != HeadKind::Disjunctive {
        return Ok(Necessity::Needed);
    }
    for part in &support.branch {
        if !meets_afresh(evaluator, Goal::new(part, Valuation::Model))? {
            return Ok(Necessity::Unchosen);
        }
    }
    evaluator.view.dropped = Some(atom);
    let head = Goal::new(&evaluator.rule_base.consequents[support.number].head, Valuation::Without);
    Ok(if meets_afresh(evaluator, head)? { Necessity::Needless } else { Necessity::Needed })
}

/// Tests a goal whose own quantifiers' variables may have values from elsewhere.
fn meets_afresh<'a, T: Interpretation>(evaluator: &mut Evaluator<'a, T>, goal: Goal<'a>) -> Result<bool, Error> {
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
