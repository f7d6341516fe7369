//! What is done and decided before the engine starts.

use rustc_hash::FxHashSet;

use super::search::Job;
use crate::asp;
use crate::error::Error;
use crate::ground::{Budget, Grounded, Lit, Rule, TRUE, Unfinished, ground, symmetry};
use crate::program::{PredicateId, Program};
use crate::record::Method;
use crate::translate::{Translator, Violations, rewrite};
use crate::watch::Phase;

/// The steps for each fact that working backwards always gets.
const STEPS_PER_FACT: u64 = 16;

/// Translates the program, rewrites it for speed, keeping all atoms of the predicates that are `read`, and grounds it.
///
/// Two things are tried on the chance that they go well. A term may be computed apart from its guards: after an
/// overflow, all is done again with them. And working backwards may cost more than working forwards: past a budget
/// the two take turns, with more each time.
pub fn instantiate(
    program: &Program,
    violations: &Violations,
    read: &[PredicateId],
    job: &Job,
) -> Result<(asp::Program, Grounded), Error> {
    let (mut thresholds, mut forwards, sources) = (job.thresholds, FxHashSet::default(), &program.sources);
    let facts: u64 = program.facts.iter().map(|facts| facts.rows.len() as u64).sum();
    let mut steps = thresholds.backward_steps + STEPS_PER_FACT.min(thresholds.backward_steps) * facts;
    loop {
        let mut rules = Translator::run(program, &thresholds, violations);
        let mut is_read = vec![false; rules.vocabulary.predicates.len()];
        read.iter().for_each(|predicate| is_read[predicate.index()] = true);
        rewrite::for_solving(&mut rules, &is_read, &forwards, &thresholds);
        job.watch.report(std::mem::take(&mut rules.record), sources);
        job.watch.enter(Phase::Grounding)?;
        match ground(&rules, Budget { steps, is_for_all: !forwards.is_empty() }, &thresholds, sources, &job.watch) {
            Ok(grounded) => return Ok((rules, grounded)),
            Err(Unfinished::Refused(_)) if !thresholds.is_careful => thresholds.is_careful = true,
            Err(Unfinished::Refused(problem)) => return Err(Error::from_problem(problem, sources)),
            Err(Unfinished::Interrupted(error)) => return Err(error),
            Err(Unfinished::OverBudget(Some(predicate))) => _ = forwards.insert(predicate),
            Err(Unfinished::OverBudget(None)) => {
                (forwards, steps) = (FxHashSet::default(), steps.saturating_mul(4) + 1)
            }
        }
    }
}

/// Returns the atom that turns it on, unless it is on for good.
pub fn break_symmetry(program: &asp::Program, grounded: &mut Grounded, is_for_good: bool) -> Option<Lit> {
    let symmetry = program
        .symmetry
        .as_ref()
        .filter(|_| grounded.objectives.iter().any(|objective| !objective.terms.is_empty()))?;
    let lists = symmetry::atoms_by_member(
        symmetry,
        &program.vocabulary.types[symmetry.of_type.index()].members,
        &grounded.atoms,
    );
    (lists.len() > 1).then(|| grounded.record.note(Method::BrokenSymmetry))?;
    let switch = (!is_for_good).then(|| grounded.rules.atom());
    switch.into_iter().for_each(|switch| grounded.rules.add(Rule::Choice { head: &[switch], body: &[] }));
    symmetry::keep_in_order(&lists, switch.unwrap_or(TRUE), &mut grounded.rules);
    switch
}

/// Whether two models can differ only in hidden atoms. Otherwise projection would cost time and merge nothing.
pub fn hides_a_guess(program: &asp::Program, shown: &[PredicateId]) -> bool {
    let (strata, shown): (_, FxHashSet<_>) = (program.strata(), shown.iter().collect());
    let (mut guessing, mut hiding) = (FxHashSet::default(), FxHashSet::default());
    for rule in &program.rules {
        let Some(group) = rule.head.atoms().next().map(|atom| strata.number(atom.predicate)) else { continue };
        guessing.extend(rule.guesses(&strata).then_some(group));
        if rule.head.atoms().any(|atom| !program.is_helper(atom.predicate) && !shown.contains(&atom.predicate)) {
            hiding.insert(group);
        }
    }
    !guessing.is_disjoint(&hiding)
}

/// `limit` is the number of models to list, if that is the purpose.
pub fn engine_options(limit: Option<u64>, is_single: bool, threads: usize) -> Vec<String> {
    let mut options = vec!["--warn=none", "--models=0", "--opt-mode=ignore"];
    // One search lets the engine simplify more.
    options.extend((limit.is_some() && is_single).then_some("--single-shot"));
    if limit.is_some_and(|limit| limit != 1) && is_single {
        // By default it keeps nearly all that it learns while it lists models, and slows down as it goes.
        options.extend(["--del-grow=1.1,20,x,100,1.5", "--del-init=3,1000,200000"]);
    }
    options.into_iter().map(str::to_owned).chain([format!("--parallel-mode={threads}")]).collect()
}
