//! The one driver that every command calls: it takes a checked program through the stages, to the solver.

mod feed;
mod search;
mod statistics;
mod stream;
mod verification;
mod worker;

use rustc_hash::FxHashSet;

pub(crate) use feed::{Feed, Hand};
pub(crate) use search::Job;
pub use search::{Grounder, Search, Stage};
pub use statistics::Statistics;
pub use stream::Models;
pub(crate) use worker::Worker;

use crate::encode::{Encoded, encode};
use crate::error::Error;
use crate::evaluate::RuleBase;
use crate::ground::{self, Budget, Names, Possible, TRUE, Unfinished};
use crate::passes::{self, Request};
use crate::program::{PredicateId, Program};
use crate::record::{Method, Record};
use crate::solve::{Purpose, Reading, Setup, Solver, gringo};
use crate::translate::{Violations, translate};
use crate::tuning::Tuning;
use crate::watch::Phase;
use crate::{rules, write};
use verification::Verification;

/// The steps for each fact that working backwards always gets.
const STEPS_PER_FACT: u64 = 16;

/// After clingo's grounder, the solver gets the rules of the file as they are.
const NOT_AFTER_CLINGO: [Method; 4] = [Method::Shift, Method::CostSteps, Method::LexLeader, Method::ReadOff];

pub(crate) struct Pipeline<'a> {
    program: &'a Program,
    shown: &'a [PredicateId],
    violations: Violations,
    job: &'a Job,
    /// Whether it only serves to verify another, and so is left out of dumps and statistics.
    is_aside: bool,
}

impl<'a> Pipeline<'a> {
    /// Only the shown predicates are sure to keep all their atoms.
    pub fn new(program: &'a Program, shown: &'a [PredicateId], job: &'a Job) -> Self {
        Self { program, shown, violations: Violations::default(), job, is_aside: false }
    }

    pub fn violating(self, violations: Violations) -> Self {
        Self { violations, ..self }
    }

    /// The `.lp` file.
    pub fn file(&self) -> Result<String, Error> {
        self.dump(Stage::Checked, || self.program.to_string());
        self.recorded(|record| {
            self.written(self.shown, record, &|rules| self.dump(Stage::Rules, || rules.dump(self.program)))
        })
    }

    /// The atoms of each predicate, and the rules for the solver.
    pub fn encoded(&self) -> Result<(Vec<Possible>, Encoded), Error> {
        let (atoms, encoded, _) = self.recorded(|record| self.stages(self.shown, Purpose::Probes, record))?;
        self.job.watch.enter(Phase::Solving).map(|()| (atoms, encoded))
    }

    /// Its models hold the atoms of the shown predicates.
    pub fn solver(&self, purpose: Purpose) -> Result<Solver, Error> {
        self.recorded(|record| self.loaded(self.shown, purpose, record))
    }

    /// With a rule base, the same solver gives its hidden atoms too, and comes with what checks its models.
    pub fn verifiable(
        &self,
        purpose: Purpose,
        rule_base: Option<&'a RuleBase<'a>>,
    ) -> Result<(Solver, Option<Verification<'a>>), Error> {
        let Some(rule_base) = rule_base else { return Ok((self.solver(purpose)?, None)) };
        let all = &Vec::from_iter(self.program.predicate_ids());
        let (solver, lacks_atoms) = self.recorded(|record| {
            let solver = self.loaded(all, purpose, record)?;
            Ok((solver, self.shown.len() < all.len() && passes::DROPPING_ATOMS.iter().any(|&pass| record.has(pass))))
        })?;
        let whole = Pipeline { is_aside: true, ..Pipeline::new(self.program, all, self.job) };
        let whole = if lacks_atoms { Some(whole.solver(Purpose::Probes)?) } else { None };
        let verification = Verification::new(rule_base, self.shown, &solver, whole, &self.job.watch);
        Ok((solver, Some(verification)))
    }

    fn recorded<T>(&self, work: impl FnOnce(&mut Record) -> Result<T, Error>) -> Result<T, Error> {
        let mut record = Record::default();
        let result = work(&mut record);
        if !self.is_aside {
            self.job.watch.report(record, &self.program.sources);
        }
        result
    }

    fn dump(&self, stage: Stage, text: impl FnOnce() -> String) {
        if !self.is_aside {
            self.job.dump(stage, text);
        }
    }

    fn tuning(&self) -> Tuning {
        if self.job.grounder == Grounder::Clingo { self.job.tuning.without(NOT_AFTER_CLINGO) } else { self.job.tuning }
    }

    fn loaded(&self, read: &[PredicateId], purpose: Purpose, record: &mut Record) -> Result<Solver, Error> {
        let (atoms, encoded, may_look_alike) = self.stages(read, purpose, record)?;
        let (job, reading) = (self.job, Reading::new(atoms, read, self.shown, &self.program.vocabulary));
        let setup = Setup {
            purpose,
            shown: self.shown,
            may_look_alike,
            threads: job.threads,
            tuning: &self.tuning(),
            watch: &job.watch,
        };
        let solver = Solver::new(encoded, reading, &setup, record)?;
        job.watch.enter(Phase::Solving).map(|()| solver)
    }

    /// Also says whether two of the models that are listed may agree on what is shown.
    fn stages(
        &self,
        read: &[PredicateId],
        purpose: Purpose,
        record: &mut Record,
    ) -> Result<(Vec<Possible>, Encoded, bool), Error> {
        let (program, watch, shown) = (self.program, &self.job.watch, self.shown.iter().copied().collect());
        self.dump(Stage::Checked, || program.to_string());
        let (ground, rules) = match self.job.grounder {
            Grounder::L2asp => self.grounded(&shown, record).map(|(ground, rules)| (ground, Some(rules)))?,
            Grounder::Clingo => {
                let file = self.written(read, record, &|_| ())?;
                self.dump(Stage::Rules, || file.clone());
                watch.enter(Phase::Grounding)?;
                (gringo::ground(&file, program, watch)?, None)
            }
        };
        let names = || Names::of(&ground, rules.as_ref().map_or(&program.vocabulary, |rules| &rules.vocabulary));
        self.dump(Stage::Ground, || ground.dump(&names(), program));
        let encoded = encode(&ground, program, purpose == Purpose::Models(1), &self.tuning(), record, watch)?;
        self.dump(Stage::Solver, || encoded.dump(&names()));
        record.facts =
            ground.atoms.iter().flat_map(|possible| &possible.literals).filter(|&&literal| literal == TRUE).count();
        (record.atoms, record.rules) = (encoded.rules.atoms as usize, encoded.rules.len);
        let may_look_alike = purpose.lists_several() && rules.is_none_or(|rules| rules.hides_a_guess(&shown));
        Ok((ground.atoms, encoded, may_look_alike))
    }

    fn written(
        &self,
        shown: &[PredicateId],
        record: &mut Record,
        inspect: &dyn Fn(&rules::Program),
    ) -> Result<String, Error> {
        let file = write::file(self.program, &self.violations, shown, &self.job.tuning, record, inspect);
        file.map_err(|problem| Error::from_problem(problem, &self.program.sources))
    }

    /// Translates the program, runs the passes, and grounds it.
    ///
    /// Two things are tried on the chance that they go well. A term may be computed apart from its guards: after an
    /// overflow, all is done again with them. And working backwards may cost more than working forwards: past a budget
    /// the two take turns, with more each time.
    fn grounded(
        &self,
        shown: &FxHashSet<PredicateId>,
        record: &mut Record,
    ) -> Result<(ground::Program, rules::Program), Error> {
        let (mut tuning, mut forwards, watch) = (self.job.tuning, FxHashSet::default(), &self.job.watch);
        let facts: u64 = self.program.facts.iter().map(|facts| facts.rows.len() as u64).sum();
        let mut steps = tuning.backward_steps + STEPS_PER_FACT.min(tuning.backward_steps) * facts;
        loop {
            let mut rules = translate(self.program, &self.violations, &tuning);
            passes::run(self.job.passes, &mut rules, &Request { tuning: &tuning, shown, forwards: &forwards });
            self.dump(Stage::Rules, || rules.dump(self.program));
            record.methods = std::mem::take(&mut rules.record.methods);
            watch.enter(Phase::Grounding)?;
            match ground::ground(&rules, Budget { steps, is_for_all: !forwards.is_empty() }, &tuning, record, watch) {
                Ok(ground) => return Ok((ground, rules)),
                Err(Unfinished::Refused(_)) if !tuning.is_careful => tuning.is_careful = true,
                Err(Unfinished::Refused(problem)) => return Err(Error::from_problem(problem, &self.program.sources)),
                Err(Unfinished::Interrupted(error)) => return Err(error),
                Err(Unfinished::OverBudget(Some(predicate))) => _ = forwards.insert(predicate),
                Err(Unfinished::OverBudget(None)) => {
                    (forwards, steps) = (FxHashSet::default(), steps.saturating_mul(4) + 1)
                }
            }
        }
    }
}
