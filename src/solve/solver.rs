//! A program that has been loaded into the engine, and the searches in it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::engine::{Control, Event, Found, internal};
use super::load;
use super::model::{Atoms, Model};
use super::optimum::{Optimiser, Proof, cost, search_by_cores};
use super::reading::Reading;
use super::seen::Seen;
use crate::encode::{Cost, Encoded};
use crate::error::Error;
use crate::ground::Lit;
use crate::program::PredicateId;
use crate::record::{Method, Record};
use crate::tuning::Tuning;
use crate::watch::Watch;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// One search for up to this many models that differ in what is shown; 0 is all.
    Models(u64),
    /// Any number of searches for one model under assumptions.
    Probes,
    /// What holds in some model, and what in all.
    Consequences,
}

impl Purpose {
    pub fn lists_several(self) -> bool {
        matches!(self, Self::Models(limit) if limit != 1)
    }
}

pub struct Setup<'a> {
    pub purpose: Purpose,
    pub shown: &'a [PredicateId],
    /// Whether two models may agree on what is shown.
    pub may_look_alike: bool,
    pub threads: usize,
    pub tuning: &'a Tuning,
    pub watch: &'a Arc<Watch>,
}

/// Its searches ignore the objectives until [`Solver::keep_best`].
pub struct Solver {
    /// None if the facts decide everything.
    control: Option<Control>,
    pub atoms: Arc<Atoms>,
    reading: Reading,
    shown: Vec<PredicateId>,
    objectives: Vec<Cost>,
    /// The objectives' values, once only the best models are left.
    best: Option<Vec<i32>>,
    proof: Proof,
    /// Whether each search proves the best cost again before it gives models.
    by_cores: bool,
    switch: Option<Lit>,
    /// Whether the engine has yet to be told to list only models that differ in what is shown.
    projects: bool,
    /// Where models are first listed without the projection: what it takes to start again with it.
    fallback: Option<Fallback>,
    limit: u64,
    threads: usize,
    watch: Arc<Watch>,
}

struct Fallback {
    program: Encoded,
    options: Vec<String>,
    allowance: u64,
}

/// An atom by its number, and the truth that it is assumed to have.
pub type Assumption = (usize, bool);

fn engine_options(purpose: Purpose, has_objective: bool, threads: usize) -> Vec<String> {
    let mut options = vec!["--warn=none", "--models=0", "--opt-mode=ignore"];
    if matches!(purpose, Purpose::Models(_)) && !has_objective {
        // One search lets the engine simplify more.
        options.push("--single-shot");
    }
    if purpose.lists_several() && !has_objective {
        // By default it keeps nearly all that it learns while it lists models, and slows down as it goes.
        options.extend(["--del-grow=1.1,20,x,100,1.5", "--del-init=3,1000,200000"]);
    }
    options.into_iter().map(str::to_owned).chain([format!("--parallel-mode={threads}")]).collect()
}

impl Solver {
    pub fn new(
        mut program: Encoded,
        mut reading: Reading,
        setup: &Setup<'_>,
        record: &mut Record,
    ) -> Result<Self, Error> {
        let &Setup { purpose, threads, tuning, watch, .. } = setup;
        let (objectives, rules) = (std::mem::take(&mut program.costs), &program.rules);
        let (idle, few) = (load::idle_disjunctions(rules), tuning.few_atoms);
        // A disjunction can leave the engine a variable that nothing defines, and each model then comes twice.
        let projects = purpose.lists_several() && (idle.is_some() || setup.may_look_alike);
        let is_long_list = purpose == Purpose::Models(0) && objectives.is_empty() && reading.shown.len() as u64 > few;
        let remembers = projects && is_long_list && tuning.allows(Method::RememberModels);
        let reads_off = objectives.is_empty() && (!projects || remembers) && tuning.allows(Method::ReadOff);
        let left_out = if purpose.lists_several() {
            reading.skip_by(rules, if reads_off { few } else { u64::MAX })
        } else {
            Vec::new()
        };

        let (mut control, options) = (None, engine_options(purpose, !objectives.is_empty(), threads));
        if rules.atoms > 0 || rules.len > 0 {
            let named = if purpose == Purpose::Consequences { &reading.shown[..] } else { &[] };
            let counts = purpose.lists_several() && !projects;
            let control = control.insert(load::start(&options, &program, counts, named, &left_out, watch)?);
            load::minimize(control, &objectives)?;
        }
        let projects = projects && !reading.shown.is_empty();
        let used = [
            (idle > Some(0), Method::PaddedDisjunctions),
            (projects, Method::ProjectedModels),
            (remembers, Method::RememberModels),
            (left_out.contains(&true), Method::ReadOff),
        ];
        used.into_iter().filter(|(is_used, _)| *is_used).for_each(|(_, method)| record.note(method));
        Ok(Self {
            control,
            atoms: Arc::clone(&reading.atoms),
            reading,
            shown: setup.shown.to_vec(),
            objectives,
            best: None,
            proof: Proof::Improving,
            by_cores: false,
            switch: program.switch,
            projects,
            fallback: remembers.then_some(Fallback { program, options, allowance: few }),
            limit: if let Purpose::Models(limit) = purpose { limit } else { 0 },
            threads,
            watch: Arc::clone(watch),
        })
    }

    /// The numbers of the atoms that are not facts.
    pub fn open_atoms(&self) -> impl Iterator<Item = usize> {
        self.reading.open.iter().map(|atom| atom.0)
    }

    /// Hands over each model until `take` returns false. True if there is no other model.
    pub fn models(&mut self, mut take: impl FnMut(Model) -> bool + Send) -> Result<bool, Error> {
        let (mut seen, shown) = (Seen::default(), self.shown.clone());
        if let Some(fallback) = self.fallback.take() {
            let mut wants_more = true;
            let (exhausted, _) = self.search(&[], true, |model| {
                wants_more &= !seen.admit(&model.clone().showing(&shown)) || take(model);
                wants_more && seen.pays(fallback.allowance)
            })?;
            if exhausted || !wants_more {
                return Ok(exhausted);
            }
            self.control = None;
            self.control = Some(load::start(&fallback.options, &fallback.program, false, &[], &[], &self.watch)?);
        }
        if let Some(control) = &mut self.control {
            control.configure("solve.models", &i32::try_from(self.limit).unwrap_or(0).to_string())?;
            // Projection gives wrong consequences and hides better models, so it is only ever used to list models.
            if std::mem::take(&mut self.projects) {
                control.configure("solve.project", "project")?;
                control.with_backend(|backend| backend.project(&self.reading.shown))?;
            }
        }
        let (is_uniform, mut found) = (self.is_uniform(), false);
        let (exhausted, _) = self.search(&[], true, |model| {
            found = true;
            (!seen.is_empty() && seen.has(&model.clone().showing(&shown))) || (take(model) && !is_uniform)
        })?;
        Ok(exhausted || (is_uniform && found))
    }

    /// Whether all models look alike.
    pub fn is_uniform(&self) -> bool {
        self.reading.shown.is_empty()
    }

    /// A model that meets the assumptions, or else some of the assumptions that no model meets.
    pub fn probe(&mut self, assumptions: &[Assumption]) -> Result<Result<Model, Vec<Assumption>>, Error> {
        self.attempt(assumptions)?.ok_or_else(|| internal("a search ended early"))
    }

    /// As [`Solver::probe`], but nothing if the search meets more than this many conflicts.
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
        if let Some(control) = &mut self.control {
            control.configure("solve.solve_limit", "umax")?;
        }
        Ok(found)
    }

    /// Nothing if the search gave up.
    fn attempt(&mut self, assumptions: &[Assumption]) -> Result<Option<Result<Model, Vec<Assumption>>>, Error> {
        let (assumed, meanings) = match self.literals(assumptions) {
            Ok(literals) => literals,
            Err(impossible) => return Ok(Some(Err(vec![impossible]))),
        };
        let mut first = None;
        let (exhausted, core) = self.search(&assumed, false, |model| first.replace(model).is_some())?;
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
        lists: bool,
        mut take: impl FnMut(Model) -> bool + Send,
    ) -> Result<(bool, Vec<Lit>), Error> {
        let (reading, best, mut failure) = (&self.reading, self.best.as_deref().unwrap_or_default(), None);
        let Some(control) = &mut self.control else {
            take(reading.selection(|_| false).scored(best, true));
            return Ok((true, Vec::new()));
        };
        let mut is_unproven = false;
        let outcome = control.solve(assumptions, &mut |event| {
            let Event::Model(found) = event else { return true };
            // The first best model comes again once it is proven.
            is_unproven = lists && self.by_cores && found.is_proven_best().is_ok_and(|is_proven| !is_proven);
            if is_unproven {
                return true;
            }
            let model = reading.model(|literal| found.holds(literal)).map_err(|error| failure = Some(error));
            model.is_ok_and(|model| take(if best.is_empty() { model } else { model.scored(best, true) }))
        })?;
        if is_unproven {
            return Err(internal("it found a best model, and then listed none"));
        }
        failure.map_or(Ok((outcome.exhausted, outcome.core)), Err)
    }

    /// A best model among those that meet the assumptions.
    pub fn best_under(&mut self, assumptions: &[Assumption]) -> Result<Option<Model>, Error> {
        let Ok((assumed, _)) = self.literals(assumptions) else { return Ok(None) };
        Ok(self.optimum(&assumed, |_| Ok(()))?.map(|(model, _)| model))
    }

    /// A best model, and its costs. `improved` sees each model that is better than those before.
    pub fn optimum(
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
            self.search(assumptions, false, |model| first.replace(model).is_some())?;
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

    pub fn keep_as_good_as(&mut self, best: &Model, costs: &[i64]) -> Result<(), Error> {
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

    /// The shown atoms that hold in every model if `always`, or else in some. Nothing if there is no model.
    pub fn consequences(&mut self, always: bool) -> Result<Option<Model>, Error> {
        let Some(control) = self.control.as_mut().filter(|_| !self.reading.shown.is_empty()) else {
            return Ok(self.probe(&[])?.ok().map(|model| model.showing(&self.shown)));
        };
        control.configure("solve.enum_mode", if always { "cautious" } else { "brave" })?;
        let mut last = None;
        let outcome = control.solve(&[], &mut |event| match event {
            Event::Model(found) => last.insert(found.shown()).is_ok(),
            Event::Bound(_) => true,
        })?;
        control.configure("solve.enum_mode", "auto")?;
        let Some(shown) = last.transpose()? else { return Ok(None) };
        // Only the last estimate of an exhausted search is the answer.
        if !outcome.exhausted {
            return Err(internal("the search for consequences ended early"));
        }
        let held = shown.into_iter().map(load::atom_named).collect::<Result<FxHashSet<_>, _>>()?;
        Ok(Some(self.reading.selection(|literal| held.contains(&literal)).showing(&self.shown)))
    }
}
