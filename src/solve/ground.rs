//! A program that has been rewritten, grounded and loaded into the engine; and the searches in it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::engine::{Control, Event, Found, internal};
use super::load;
use super::model::{Atoms, Model};
use super::optimum::{Optimiser, Proof, cost, search_by_cores};
use super::preparing::{break_symmetry, engine_options, hides_a_guess, instantiate};
use super::reading::Reading;
use super::search::Job;
use super::seen::Seen;
use crate::error::Error;
use crate::ground::{Grounded, Lit, Objective, Rules, TRUE};
use crate::program::{PredicateId, Program};
use crate::record::Method;
use crate::translate::Violations;
use crate::watch::{Phase, Watch};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// One search for up to this many models that differ in what is shown; 0 is all.
    Models(u64),
    /// Any number of searches for one model under assumptions.
    Probes,
    /// What holds in some model, and what in all.
    Consequences,
}

/// Its searches ignore the objectives until [`Ground::keep_best`].
pub struct Ground {
    /// None if the facts decide everything.
    control: Option<Control>,
    pub atoms: Arc<Atoms>,
    reading: Reading,
    objectives: Vec<Objective>,
    /// The objectives' values, once only the best models are left.
    best: Option<Vec<i32>>,
    proof: Proof,
    /// Whether each search proves the best cost again before it gives models.
    by_cores: bool,
    /// To be assumed in the search for the best cost, which need not see models that mirror one another.
    switch: Option<Lit>,
    /// The atoms that tell models apart, where two can differ in others only.
    projection: Option<Vec<Lit>>,
    /// Where models are first listed without the projection: what it takes to start again with it.
    fallback: Option<Fallback>,
    /// Whether all models look alike.
    is_uniform: bool,
    limit: u64,
    threads: usize,
    watch: Arc<Watch>,
}

struct Fallback {
    rules: Rules,
    options: Vec<String>,
    shown: Vec<PredicateId>,
    allowance: u64,
}

/// An atom by its number, and the truth that it is assumed to have.
pub type Assumption = (usize, bool);

impl Ground {
    /// Its models hold the atoms of the shown predicates or, for a job that verifies models, of all the user's.
    pub fn new(
        program: &Program,
        violations: &Violations,
        shown: &[PredicateId],
        purpose: Purpose,
        job: &Job,
    ) -> Result<Self, Error> {
        let limit = if let Purpose::Models(limit) = purpose { Some(limit) } else { None };
        let all: Vec<_> = (0..program.facts.len()).map(PredicateId::new).collect();
        let read = if job.verifies && limit.is_some() { &all } else { shown };
        let sources = &program.sources;
        let (program, mut grounded) = instantiate(program, violations, read, job)?;
        let shown_atoms = shown.iter().flat_map(|predicate| &grounded.atoms[predicate.index()].literals);
        let shown_atoms: Vec<_> = shown_atoms.copied().filter(|&literal| literal != TRUE).collect();
        let switch = break_symmetry(&program, &mut grounded, limit == Some(1));
        let disjunctions = load::disjunctions(&grounded.rules);
        // A disjunction can leave the engine a variable that nothing defines, and each model then comes twice.
        let projects =
            limit.is_some_and(|limit| limit != 1) && (!disjunctions.is_empty() || hides_a_guess(&program, shown));
        let mut reading = Reading::new(&mut grounded.atoms, read, &program.vocabulary);
        let Grounded { atoms, rules, objectives, mut record } = grounded;
        drop((atoms, program));
        let few = job.thresholds.few_atoms;
        let remembers = projects && limit == Some(0) && objectives.is_empty() && shown_atoms.len() as u64 > few;
        let needs_all = !objectives.is_empty() || (projects && !remembers);
        let lists = limit.is_some_and(|limit| limit != 1);
        let left_out = if lists { reading.skip_by(&rules, if needs_all { u64::MAX } else { few }) } else { Vec::new() };

        let (mut control, options) = (None, engine_options(limit, objectives.is_empty(), job.threads));
        if rules.atoms > 0 || rules.len > 0 {
            let named = if purpose == Purpose::Consequences { &shown_atoms[..] } else { &[] };
            let engine = control.insert(load::start(&options, &rules, named, &left_out, &job.watch)?);
            load::minimize(engine, &objectives)?;
        }
        let is_uniform = shown_atoms.is_empty();
        let used = [
            (load::padding(&disjunctions) > 0, Method::PaddedDisjunctions),
            (projects && !is_uniform, Method::Projection),
            (remembers, Method::RememberedModels),
            (left_out.contains(&true), Method::AtomsReadOff),
        ];
        let fallback = remembers.then(|| Fallback { rules, options, shown: shown.to_vec(), allowance: few });
        used.into_iter().filter(|(is_used, _)| *is_used).for_each(|(_, method)| record.note(method));
        job.watch.report(record, sources);
        job.watch.enter(Phase::Solving)?;
        let (atoms, projection) = (Arc::clone(&reading.atoms), (projects && !is_uniform).then_some(shown_atoms));
        let (limit, threads, watch) = (limit.unwrap_or(0), job.threads, Arc::clone(&job.watch));
        Ok(Self {
            control,
            atoms,
            reading,
            objectives,
            best: None,
            proof: Proof::Improving,
            by_cores: false,
            switch,
            projection,
            fallback,
            is_uniform,
            limit,
            threads,
            watch,
        })
    }

    /// The numbers of the atoms that are not facts.
    pub fn open_atoms(&self) -> impl Iterator<Item = usize> {
        self.reading.open.iter().map(|atom| atom.0)
    }

    /// Hands over each model until `take` returns false. True if there is no other model.
    pub fn models(&mut self, mut take: impl FnMut(Model) -> bool + Send) -> Result<bool, Error> {
        let (mut seen, mut shown) = (Seen::default(), Vec::new());
        if let Some(fallback) = self.fallback.take() {
            let mut wants_more = true;
            let (exhausted, _) = self.search(&[], |model| {
                wants_more &= !seen.admit(&model.clone().showing(&fallback.shown)) || take(model);
                wants_more && seen.pays(fallback.allowance)
            })?;
            if exhausted || !wants_more {
                return Ok(exhausted);
            }
            self.control = None;
            self.control = Some(load::start(&fallback.options, &fallback.rules, &[], &[], &self.watch)?);
            shown = fallback.shown;
        }
        if let Some(control) = &mut self.control {
            control.configure("solve.models", &i32::try_from(self.limit).unwrap_or(0).to_string())?;
            // Projection gives wrong consequences and hides better models, so it is only ever used to list models.
            if let Some(atoms) = self.projection.take() {
                control.configure("solve.project", "project")?;
                control.with_backend(|backend| backend.project(&atoms))?;
            }
        }
        let (is_uniform, mut found) = (self.is_uniform, false);
        let (exhausted, _) = self.search(&[], |model| {
            found = true;
            (!seen.is_empty() && seen.has(&model.clone().showing(&shown))) || (take(model) && !is_uniform)
        })?;
        Ok(exhausted || (is_uniform && found))
    }

    pub fn is_uniform(&self) -> bool {
        self.is_uniform
    }

    /// A model that meets the assumptions, or else some of the assumptions that no model meets.
    pub fn probe(&mut self, assumptions: &[Assumption]) -> Result<Result<Model, Vec<Assumption>>, Error> {
        self.attempt(assumptions)?.ok_or_else(|| internal("a search ended early"))
    }

    /// As [`Ground::probe`], but nothing if the search meets more than this many conflicts.
    pub fn probe_within(
        &mut self,
        assumptions: &[Assumption],
        conflicts: Option<u64>,
    ) -> Result<Option<Result<Model, Vec<Assumption>>>, Error> {
        let (Some(control), Some(conflicts)) = (&mut self.control, conflicts) else {
            return self.probe(assumptions).map(Some);
        };
        control.configure("solve.solve_limit", &conflicts.to_string())?;
        let found = self.attempt(assumptions)?;
        self.control.iter_mut().try_for_each(|control| control.configure("solve.solve_limit", "umax"))?;
        Ok(found)
    }

    /// Nothing if the search gave up.
    fn attempt(&mut self, assumptions: &[Assumption]) -> Result<Option<Result<Model, Vec<Assumption>>>, Error> {
        let (assumed, meanings) = match self.literals(assumptions) {
            Ok(literals) => literals,
            Err(impossible) => return Ok(Some(Err(vec![impossible]))),
        };
        let mut first = None;
        let (exhausted, core) = self.search(&assumed, |model| first.replace(model).is_some())?;
        // A core may hold literals that were never assumed.
        let blamed = || core.iter().filter_map(|literal| meanings.get(literal).copied()).collect();
        Ok((exhausted || first.is_some()).then(|| first.ok_or_else(blamed)))
    }

    /// The literals to assume and what each stands for, or else an assumption that a fact is false.
    fn literals(&self, assumptions: &[Assumption]) -> Result<(Vec<Lit>, FxHashMap<Lit, Assumption>), Assumption> {
        let (open, mut meanings) = (&self.reading.open, FxHashMap::default());
        for &(number, truth) in assumptions {
            match open.binary_search_by_key(&number, |atom| atom.0) {
                Ok(position) => _ = meanings.insert(open[position].1 * if truth { 1 } else { -1 }, (number, truth)),
                Err(_) if truth => {}
                Err(_) => return Err((number, truth)),
            }
        }
        let mut assumed: Vec<_> = meanings.keys().copied().collect();
        assumed.sort_unstable_by_key(|literal| meanings[literal]);
        Ok((assumed, meanings))
    }

    /// Whether the search was exhausted, and its core.
    fn search(
        &mut self,
        assumptions: &[Lit],
        mut take: impl FnMut(Model) -> bool + Send,
    ) -> Result<(bool, Vec<Lit>), Error> {
        let (reading, best, mut failure) = (&self.reading, self.best.as_deref().unwrap_or_default(), None);
        let Some(control) = &mut self.control else {
            take(reading.selection(|_| false).scored(best, true));
            return Ok((true, Vec::new()));
        };
        let awaits_proof = self.by_cores;
        let outcome = control.solve(assumptions, &mut |event| {
            let Event::Model(found) = event else { return true };
            // The first best model comes again once it is proven.
            if awaits_proof && found.is_proven_best().is_ok_and(|is_proven| !is_proven) {
                return true;
            }
            let model = reading.model(|literal| found.holds(literal)).map_err(|error| failure = Some(error));
            model.is_ok_and(|model| take(if best.is_empty() { model } else { model.scored(best, true) }))
        })?;
        failure.map_or(Ok((outcome.exhausted, outcome.core)), Err)
    }

    /// A best model among those that meet the assumptions.
    pub fn best_under(&mut self, assumptions: &[Assumption]) -> Result<Option<Model>, Error> {
        let Ok((assumed, _)) = self.literals(assumptions) else { return Ok(None) };
        Ok(self.optimum(&assumed, |_| Ok(()))?.map(|(model, _)| model))
    }

    /// A best model, and its costs. `improved` sees each model that is better than those before.
    pub(super) fn optimum(
        &mut self,
        assumptions: &[Lit],
        mut improved: impl FnMut(&Model) -> Result<(), Error> + Send,
    ) -> Result<Option<(Model, Vec<i64>)>, Error> {
        let (reading, objectives, watch, mut last) = (&self.reading, &self.objectives, &*self.watch, None);
        let values = |costs: &[i64]| -> Vec<_> {
            objectives.iter().zip(costs).map(|(objective, &cost)| objective.value(cost)).collect()
        };
        let weighed: Vec<_> = objectives.iter().filter(|objective| !objective.terms.is_empty()).collect();
        let Some(control) = self.control.as_mut().filter(|_| !weighed.is_empty()) else {
            let costs = vec![0; objectives.len()];
            let (values, mut first) = (values(&costs), None);
            self.search(assumptions, |model| first.replace(model).is_some())?;
            return Ok(first.map(|model| (model.scored(&values, true), costs)));
        };
        let is_overall = assumptions.is_empty();
        let assumptions = if is_overall { self.switch.as_slice() } else { assumptions };
        let bounded = (is_overall && !objectives[0].terms.is_empty()).then_some(watch);
        self.proof = Optimiser { control, objectives: weighed, takes_turns: self.threads == 1, watch: bounded }.run(
            assumptions,
            |found: &Found| {
                let costs = objectives.iter().map(|objective| cost(objective, found)).collect::<Result<Vec<_>, _>>()?;
                let model = reading.model(|literal| found.holds(literal))?.scored(&values(&costs), false);
                improved(&model)?;
                if is_overall {
                    watch.monitor.account().best = Some(model.objectives().to_vec());
                }
                last = Some((model, costs));
                Ok(())
            },
        )?;
        Ok(last.map(|(model, costs)| (model.scored(&values(&costs), true), costs)))
    }

    /// Leaves only the best models to all later searches, and gives their objectives' values. Nothing without a model.
    pub fn keep_best(&mut self) -> Result<Option<Vec<i32>>, Error> {
        if self.best.is_none()
            && let Some((model, costs)) = self.optimum(&[], |_| Ok(()))?
        {
            self.keep_as_good_as(&model, &costs)?;
        }
        Ok(self.best.clone())
    }

    pub(super) fn keep_as_good_as(&mut self, best: &Model, costs: &[i64]) -> Result<(), Error> {
        self.best = Some(best.objectives().to_vec());
        if let Some((control, switch)) = self.control.as_mut().zip(self.switch.take()) {
            control.with_backend(|backend| backend.rule(false, &[], &[switch]))?;
        }
        let Some(control) = &mut self.control else { return Ok(()) };
        let mut weighed = self.objectives.iter().zip(costs).filter(|(objective, _)| !objective.terms.is_empty());
        let costs: Vec<_> = weighed.clone().map(|(_, &cost)| cost).collect();
        self.by_cores = search_by_cores(control, self.proof, &costs, self.threads)?;
        weighed.try_for_each(|(objective, &cost)| load::limit_cost(control, objective, cost))
    }

    /// The atoms that hold in every model if `always`, or else in some. Nothing if there is no model.
    pub fn consequences(&mut self, always: bool) -> Result<Option<Model>, Error> {
        let Some(control) = self.control.as_mut().filter(|_| !self.is_uniform) else {
            return Ok(self.probe(&[])?.ok());
        };
        control.configure("solve.enum_mode", if always { "cautious" } else { "brave" })?;
        let mut last = None;
        let outcome = control.solve(&[], &mut |event| match event {
            Event::Model(found) => last.insert(found.shown()).is_ok(),
            Event::Bound(_) => true,
        })?;
        let Some(shown) = last.transpose()? else { return Ok(None) };
        // Only the last estimate of an exhausted search is the answer.
        if !outcome.exhausted {
            return Err(internal("the search for consequences ended early"));
        }
        let held = shown.into_iter().map(load::atom_named).collect::<Result<FxHashSet<_>, _>>()?;
        Ok(Some(self.reading.selection(|literal| held.contains(&literal))))
    }
}
