//! Tries a suspicion against the stated facts, so that a warning can give the values at fault, or stay quiet.
//!
//! The plain evaluator derives the atoms that some model may hold, taking no notice of constraints. The work is capped.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::error::Error;
use crate::evaluate::{AtomId, Evaluator, Goal, HeadKind, Interpretation, RuleBase, Store, Support, Valuation};
use crate::program::dependencies::Strata;
use crate::program::{Formula, PredicateId, Table};
use crate::value::Value;
use crate::watch::Watch;

const BASE_WORK: u64 = 300_000;
const WORK_PER_FACT: u64 = 4;
const WORK_PER_RULE: u64 = 200;

pub enum Finding<T> {
    Confirmed(T),
    Cleared,
    /// It would take too long to tell.
    Untried,
}

/// Which of the derived atoms every model holds.
pub struct Chances {
    /// For each predicate, how many rows from the first are certain.
    certain: Vec<usize>,
    /// Whether totals are read with all other atoms true, or with none. Their extremes lie there.
    is_generous: bool,
}

impl Interpretation for Chances {
    fn holds(&self, (predicate, row): AtomId) -> bool {
        self.is_generous || row < self.certain[predicate.index()]
    }

    fn can_be(&mut self, (predicate, row): AtomId, truth: bool) -> Result<bool, Error> {
        Ok(truth || row >= self.certain[predicate.index()])
    }
}

pub type Trier<'a> = Evaluator<'a, Chances>;

pub struct Trial<'a> {
    evaluator: Trier<'a>,
    strata: &'a Strata,
    /// The groups of predicates that have yet to be derived, with their supports.
    waiting: FxHashMap<u32, (Vec<PredicateId>, Vec<&'a Support<'a>>)>,
}

impl<'a> Trial<'a> {
    pub fn new(rule_base: &'a RuleBase<'a>, strata: &'a Strata, watch: &'a Watch) -> Self {
        let program = rule_base.program;
        let chances = Chances { certain: vec![0; program.facts.len()], is_generous: true };
        let mut evaluator = Evaluator::new(rule_base, Store::new(&rule_base.vocabulary), chances, watch);
        let facts: usize = program.facts.iter().map(|facts| facts.rows.len()).sum();
        evaluator.most_work = BASE_WORK + WORK_PER_FACT * facts as u64 + WORK_PER_RULE * program.rules.len() as u64;
        let mut waiting = FxHashMap::<u32, (Vec<_>, Vec<_>)>::default();
        program.predicate_ids().for_each(|id| waiting.entry(strata.number(id)).or_default().0.push(id));
        rule_base
            .supports
            .iter()
            .for_each(|support| waiting.entry(strata.number(support.atom.predicate)).or_default().1.push(support));
        Self { evaluator, strata, waiting }
    }

    /// Runs a search once the predicates of these formulas are derived.
    pub fn run<T>(
        &mut self,
        formulas: impl IntoIterator<Item = &'a Formula>,
        mut search: impl FnMut(&mut Trier<'a>) -> Result<Option<T>, Error>,
    ) -> Finding<T> {
        let (mut predicates, mut has_totals) = (Vec::new(), false);
        for formula in formulas {
            formula.for_each_literal(&mut |literal| {
                predicates.extend(literal.atom().map(|atom| atom.predicate));
                has_totals |= !literal.totals().is_empty();
            });
        }
        let mut found = None;
        let outcome = self.evaluator.tick().and_then(|()| self.derive(predicates)).and_then(|()| {
            self.at_extremes(has_totals, |evaluator| {
                if found.is_none() {
                    found = search(evaluator)?;
                }
                Ok(())
            })
        });
        self.evaluator.bindings.undo(0);
        match (found, outcome) {
            (Some(found), _) => Finding::Confirmed(found),
            (None, Ok(())) => Finding::Cleared,
            (None, Err(_)) => Finding::Untried,
        }
    }

    fn at_extremes(
        &mut self,
        has_totals: bool,
        mut run: impl FnMut(&mut Trier<'a>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for &is_generous in if has_totals { &[true, false][..] } else { &[true] } {
            self.evaluator.view.interpretation.is_generous = is_generous;
            self.evaluator.forget_results();
            run(&mut self.evaluator)?;
        }
        Ok(())
    }

    fn derive(&mut self, mut needed: Vec<PredicateId>) -> Result<(), Error> {
        let mut groups = Vec::new();
        while let Some(predicate) = needed.pop() {
            let number = self.strata.number(predicate);
            let Some((predicates, supports)) = self.waiting.remove(&number) else { continue };
            for same in supports.chunk_by(|one, other| one.number == other.number) {
                same[0].rule.for_each_atom(&mut |atom, _| needed.push(atom.predicate));
            }
            groups.push((number, predicates, supports));
        }
        groups.sort_by_key(|group| group.0);
        let outcome = groups
            .iter()
            .try_for_each(|(number, predicates, supports)| self.derive_group(*number, predicates, supports));
        // The groups that are left would pass for empty.
        outcome.inspect_err(|_| self.evaluator.most_work = 0)
    }

    fn derive_group(
        &mut self,
        number: u32,
        predicates: &[PredicateId],
        supports: &[&'a Support<'a>],
    ) -> Result<(), Error> {
        let program = self.evaluator.rule_base.program;
        for &predicate in predicates {
            let facts = &program.facts[predicate.index()].rows;
            self.evaluator.view.store.replace(predicate, facts.clone());
            self.evaluator.view.interpretation.certain[predicate.index()] = facts.len();
        }
        let (mut is_decided, mut is_loop, mut has_totals) =
            (supports.iter().all(|it| it.kind == HeadKind::Normal), false, false);
        for rule in supports.chunk_by(|one, other| one.number == other.number).map(|same| same[0].rule) {
            let is_own = |predicate: PredicateId| self.strata.number(predicate) == number;
            let (mut mentions, mut derived, mut positive) = (0, 0, 0);
            rule.for_each_atom(&mut |atom, _| match is_own(atom.predicate) {
                true => mentions += 1,
                false => is_decided &= self.evaluator.view.interpretation.certain[atom.predicate.index()] == usize::MAX,
            });
            rule.head.for_each_derived(&mut |_, _| derived += 1);
            rule.body.for_each_positive(&mut |atom, _| positive += usize::from(is_own(atom.predicate)));
            rule.body.for_each_literal(&mut |literal| has_totals |= !literal.totals().is_empty());
            is_decided &= mentions == derived + positive;
            is_loop |= mentions > derived;
        }
        if is_decided {
            for predicate in predicates {
                self.evaluator.view.interpretation.certain[predicate.index()] = usize::MAX;
            }
        }
        while self.apply(supports, has_totals && !is_decided)? && is_loop {}
        Ok(())
    }

    /// Whether the supports gave any new atom.
    fn apply(&mut self, supports: &[&'a Support<'a>], has_open_totals: bool) -> Result<bool, Error> {
        let mut new = FxHashMap::<PredicateId, IndexSet<Vec<Value>, FxBuildHasher>>::default();
        self.at_extremes(has_open_totals, |evaluator| {
            for support in supports
                .iter()
                .filter(|support| !evaluator.rule_base.vocabulary.lack_values(&support.variables))
                .collect::<Vec<_>>()
            {
                let goals: Vec<Goal<'a>> =
                    support.conditions(Valuation::Brave).into_iter().chain(support.given()).collect();
                evaluator.solve(&goals, &support.atom.variables(), &mut |this| {
                    let row = this.bindings.row(&support.atom.arguments);
                    if let Some(row) = row.filter(|row| this.view.store.find(support.atom.predicate, row).is_none()) {
                        new.entry(support.atom.predicate).or_default().insert(row.to_vec());
                    }
                    Ok(false)
                })?;
            }
            Ok(())
        })?;
        let has_grown = !new.is_empty();
        for (predicate, rows) in new {
            let mut table: Table = self.evaluator.view.store.table(predicate).clone();
            self.evaluator.work += table.len() as u64;
            rows.into_iter().for_each(|row| table.push(row));
            self.evaluator.view.store.replace(predicate, table);
        }
        Ok(has_grown)
    }
}
