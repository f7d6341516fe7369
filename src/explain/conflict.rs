//! A minimal set of constraint instances that no model meets: first the statements, then their instances.

use rustc_hash::{FxHashMap, FxHashSet};

use super::breach::Breach;
use super::minimal::minimal;
use super::steps::{Node, Steps};
use super::tracer::{named, quoted};
use super::ways::Book;
use super::{GroundAtom, Reason, loops};
use crate::error::{Error, ErrorKind};
use crate::limits::MAX_LISTED;
use crate::program::search::Witness;
use crate::program::{Formula, Head, PredicateId, Program, VariableId};
use crate::solve::{Assumption, Ground, Job, Model, Purpose};
use crate::translate::Translator;
use crate::watch::Phase;

/// A clash of up to this many instances shows how each is broken.
const MOST_ILLUSTRATED: usize = 10;

/// The steps that are to blame for there being no model, or none that holds `required`.
pub fn blame(
    book: &Book<'_>,
    required: Option<&GroundAtom>,
    steps: &mut Steps,
    job: &Job,
) -> Result<Vec<usize>, Error> {
    let program = book.program;
    let whole = (0..program.rules.len()).map(|rule| (rule, Vec::new())).collect();
    let mut relaxed = Relaxed::new(program, whole, false, required, job)?;
    job.watch.enter(Phase::Explaining)?;
    if relaxed.model_meeting(&[])?.is_err() {
        return loops::blame(book, required, steps, job);
    }
    let guilty: Vec<_> = relaxed.minimal_clash()?.into_iter().map(|number| relaxed.instance(number).0).collect();
    let by_instance = |widest: u64| {
        let telling = |rule: usize| {
            program.rules[rule]
                .variables
                .iter()
                .copied()
                .filter(|&id| program.vocabulary.values(id).len() <= widest)
                .collect()
        };
        Relaxed::new(program, guilty.iter().map(|&rule| (rule, telling(rule))).collect(), true, required, job)
    };
    // Naming a variable's value may list a type that the program alone never lists.
    relaxed = by_instance(u64::MAX)
        .or_else(|error| if error.kind() == ErrorKind::Invalid { by_instance(MAX_LISTED) } else { Err(error) })?;
    job.watch.enter(Phase::Explaining)?;
    let clash = relaxed.minimal_clash()?;
    let mut blamed = Vec::new();
    for &number in &clash {
        let (rule, witness) = relaxed.instance(number);
        let span = program.rules[rule].span;
        let mut node =
            Node::new(Reason::Constraint, false, quoted(program, span), "").at(span).with(named(program, &witness));
        if clash.len() <= MOST_ILLUSTRATED {
            let others = clash.iter().filter(|&&other| other != number).map(|&other| (other, false));
            let assumptions: Vec<_> = others.chain(relaxed.requirement.iter().flatten().copied()).collect();
            let breach = Breach { book, job, rule, witness: &witness };
            let (count, children) = breach.illustrate(&mut relaxed.ground, assumptions, steps)?;
            let when = if clash.len() > 1 { "broken when the others are met" } else { "broken" };
            node.remark = count.map_or_else(|| when.to_owned(), |count| format!("{when}, here by a count of {count}"));
            node.children = children;
        }
        blamed.push(steps.add(node));
    }
    Ok(blamed)
}

/// The program with each constraint deriving an atom where it would be violated.
pub struct Relaxed {
    ground: Ground,
    /// For each violation that is watched: its rule, and the variables that its arguments give.
    watched: FxHashMap<PredicateId, (usize, Vec<VariableId>)>,
    /// Nothing if the required atom cannot even be grounded.
    requirement: Option<Vec<Assumption>>,
}

impl Relaxed {
    /// The constraints of the rules that are not in `watched` are left out.
    pub fn new(
        program: &Program,
        mut watched: FxHashMap<usize, Vec<VariableId>>,
        shows_all: bool,
        required: Option<&GroundAtom>,
        job: &Job,
    ) -> Result<Self, Error> {
        let mut violations = FxHashMap::default();
        let translated = Translator::run(program, &job.thresholds, |rule, asp| {
            if matches!(&program.rules[rule].head, Head::Sentence(Formula::Literal(literal)) if !literal.negated) {
                return None;
            }
            let variables = watched.remove(&rule);
            let atom = asp.helper_over("violated", variables.as_deref().unwrap_or_default());
            violations.extend(variables.map(|_| (atom.predicate, (rule, atom.variables()))));
            Some(atom)
        });
        let is_shown = |&predicate: &PredicateId| shows_all || required.is_some_and(|atom| atom.0 == predicate);
        let shown: Vec<_> = program.predicate_ids().filter(is_shown).chain(violations.keys().copied()).collect();
        let ground = Ground::new(translated, &shown, Purpose::Probes, &program.sources, job)?;
        let requirement =
            required.iter().map(|(predicate, row)| Some((ground.atoms.number(*predicate, row)?, true))).collect();
        Ok(Self { ground, watched: violations, requirement })
    }

    fn instance(&self, number: usize) -> (usize, Witness) {
        let (predicate, row) = self.ground.atoms.row(number);
        let (rule, variables) = &self.watched[&predicate];
        (*rule, variables.iter().copied().zip(row.iter().cloned()).collect())
    }

    /// A model with none of these violations, or else those of them that the engine blames.
    pub fn model_meeting(&mut self, violations: &[usize]) -> Result<Result<Model, Vec<usize>>, Error> {
        let Some(requirement) = &self.requirement else { return Ok(Err(Vec::new())) };
        let assumptions: Vec<_> =
            violations.iter().map(|&number| (number, false)).chain(requirement.iter().copied()).collect();
        Ok(self.ground.probe(&assumptions)?.map_err(|core| {
            let core: FxHashSet<_> = core.into_iter().map(|(number, _)| number).collect();
            violations.iter().copied().filter(|number| core.contains(number)).collect()
        }))
    }

    fn minimal_clash(&mut self) -> Result<Vec<usize>, Error> {
        let mut watched: Vec<_> = self.watched.iter().map(|(&predicate, (rule, _))| (*rule, predicate)).collect();
        watched.sort_unstable();
        let violations =
            watched.into_iter().flat_map(|(_, predicate)| self.ground.atoms.numbers_of(predicate)).collect();
        minimal(violations, |subset| {
            let Err(core) = self.model_meeting(subset)? else { return Ok(None) };
            // The engine's core is only a hint.
            let is_sound = core.len() < subset.len() && self.model_meeting(&core)?.is_err();
            Ok(Some(if is_sound { core } else { subset.to_vec() }))
        })
    }
}
