//! The program with each constraint deriving an atom where it would be violated.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Error;
use crate::pipeline::{Job, Pipeline};
use crate::program::search::Witness;
use crate::program::{Atom, Formula, GroundAtom, Head, PredicateId, Program, Rule, VariableId};
use crate::solve::{Assumption, Purpose, Solver};
use crate::translate::Violations;
use crate::watch::Phase;

/// A rule by its position, with values for some of its variables. It stands for all instances that have them.
pub type Instance = (usize, Witness);

pub struct Relaxed {
    pub ground: Solver,
    /// The rules whose constraints stand as they are, and so are part of every clash.
    pub firm: Vec<usize>,
    /// For each violation that is watched: its rule, and the variables that its arguments give.
    watched: FxHashMap<PredicateId, (usize, Vec<VariableId>)>,
    /// Nothing if the required atom cannot even be grounded.
    requirement: Option<Vec<Assumption>>,
}

pub enum Verdict {
    Met,
    /// These of the constraints, which may be all, leave no model.
    Core(Vec<usize>),
    Unknown,
}

pub fn may_be_violated(rule: &Rule) -> bool {
    match &rule.head {
        Head::Sentence(Formula::Literal(literal)) => literal.positive_atom().is_none(),
        Head::Maybe(..) => false,
        Head::Sentence(_) | Head::Count(_) | Head::Require(_) => true,
    }
}

impl Relaxed {
    /// The constraints of the rules that are neither `watched` nor `firm` are left out.
    pub fn new(
        program: &Program,
        mut watched: FxHashMap<usize, Vec<VariableId>>,
        firm: &[usize],
        shown: &[PredicateId],
        required: Option<&GroundAtom>,
        job: &Job,
    ) -> Result<Self, Error> {
        let (mut relaxed, mut atoms) = (program.with_rules(program.rules.clone()), Violations::default());
        let mut violations = FxHashMap::default();
        for rule in
            (0..program.rules.len()).filter(|rule| may_be_violated(&program.rules[*rule]) && !firm.contains(rule))
        {
            let variables = watched.remove(&rule);
            let arguments = variables.as_deref().unwrap_or_default();
            let atom = Atom::over(relaxed.add_helper(&format!("_violated{rule}"), arguments.len()), arguments);
            violations.extend(variables.map(|variables| (atom.predicate, (rule, variables))));
            atoms.insert(rule, atom);
        }
        let mut shown: Vec<_> =
            shown.iter().chain(required.map(|atom| &atom.0)).chain(violations.keys()).copied().collect();
        shown.sort_unstable();
        shown.dedup();
        let ground = Pipeline::new(&relaxed, &shown, job).violating(atoms).solver(Purpose::Probes)?;
        job.watch.enter(Phase::Explaining)?;
        let requirement =
            required.iter().map(|(predicate, row)| Some((ground.atoms.number(*predicate, row)?, true))).collect();
        Ok(Self { ground, firm: firm.to_vec(), watched: violations, requirement })
    }

    /// The atoms that stand for violations, in the order of the text.
    pub fn violations(&self) -> Vec<usize> {
        let mut watched: Vec<_> = self.watched.iter().map(|(&predicate, (rule, _))| (*rule, predicate)).collect();
        watched.sort_unstable();
        watched.into_iter().flat_map(|(_, predicate)| self.ground.atoms.numbers_of(predicate)).collect()
    }

    pub fn instance(&self, violation: usize) -> Instance {
        let (predicate, row) = self.ground.atoms.row(violation);
        let (rule, variables) = &self.watched[&predicate];
        (*rule, variables.iter().copied().zip(row.iter().cloned()).collect())
    }

    /// The clash that these violations make with the firm rules, which come first.
    pub fn instances(&self, violations: &[usize]) -> Vec<Instance> {
        let firm = self.firm.iter().map(|&rule| (rule, Vec::new()));
        firm.chain(violations.iter().map(|&violation| self.instance(violation))).collect()
    }

    /// That the required atom holds, and none of these violations.
    pub fn assumptions(&self, violations: &[usize]) -> Vec<Assumption> {
        violations.iter().map(|&number| (number, false)).chain(self.requirement.iter().flatten().copied()).collect()
    }

    /// Looks for a model with none of these violations, through at most so many dead ends.
    pub fn shrink(&mut self, violations: &[usize], effort: Option<u64>) -> Result<Verdict, Error> {
        let verdict = self.test(violations, effort)?;
        // The engine's core is only a hint.
        match &verdict {
            Verdict::Core(core)
                if core.len() < violations.len() && !matches!(self.test(core, effort)?, Verdict::Core(_)) =>
            {
                Ok(Verdict::Core(violations.to_vec()))
            }
            _ => Ok(verdict),
        }
    }

    fn test(&mut self, violations: &[usize], effort: Option<u64>) -> Result<Verdict, Error> {
        if self.requirement.is_none() {
            return Ok(Verdict::Core(Vec::new()));
        }
        Ok(match self.ground.probe_within(&self.assumptions(violations), effort)? {
            None => Verdict::Unknown,
            Some(Ok(_)) => Verdict::Met,
            Some(Err(core)) => {
                let core: FxHashSet<_> = core.into_iter().map(|(number, _)| number).collect();
                Verdict::Core(violations.iter().copied().filter(|number| core.contains(number)).collect())
            }
        })
    }

    /// Whether there is a model once all constraints are left out.
    pub fn has_model(&mut self) -> Result<bool, Error> {
        Ok(matches!(self.test(&[], None)?, Verdict::Met))
    }
}
