//! Tries the changes that a failure points to, since a new fact can undo elsewhere what it mends here.

use super::explanation::Need;
use super::needs::joined;
use super::reason::Reason;
use super::steps::Steps;
use crate::error::{Error, ErrorKind};
use crate::pipeline::{Job, Pipeline};
use crate::program::{GroundAtom, Program};
use crate::solve::Purpose;
use crate::source::Span;

/// Sets of changes that are tried. Each takes its own grounding, so a large program gets fewer.
const MOST_WAYS: usize = 16;
const MOST_ATOMS_IN_ALL: usize = 200_000;
/// With an objective, each also takes its own search for the best.
const MOST_WAYS_OPTIMISED: usize = 3;
/// The dead ends that one trial may meet.
const EFFORT: Option<u64> = Some(10_000);

/// What the changes are meant to bring about.
pub struct Trial<'a> {
    pub program: &'a Program,
    /// An atom to hold in some best model, or else any model at all.
    pub atom: Option<&'a GroundAtom>,
    /// How many atoms the program has.
    pub size: usize,
    pub job: &'a Job,
}

pub enum Finding {
    Untried,
    /// What is left of the need. Each way to meet it is enough.
    Enough(Need),
    /// The ways that were tried in vain are left out.
    Fewer(Need),
    NotEnough,
}

impl Trial<'_> {
    /// The sets of changes that meet the need, if they are few enough to try.
    pub fn ways(&self, need: &Need) -> Option<Vec<Vec<Need>>> {
        let most = if self.program.objectives.is_empty() { MOST_WAYS } else { MOST_WAYS_OPTIMISED };
        ways(need, most.min(MOST_ATOMS_IN_ALL / self.size.max(1)))
    }

    pub fn run(&self, need: &Need, ways: Vec<Vec<Need>>, steps: &Steps) -> Result<Finding, Error> {
        let verdicts = ways.iter().map(|way| self.is_enough(way, steps)).collect::<Result<Vec<_>, _>>()?;
        let left = ways.into_iter().zip(&verdicts).filter(|(_, verdict)| **verdict != Some(false));
        let left = joined(steps, left.filter_map(|(way, _)| joined(steps, way, true)), false);
        Ok(match (left, verdicts.contains(&Some(false)), verdicts.contains(&None)) {
            (None, ..) => Finding::NotEnough,
            (_, false, true) => Finding::Untried,
            (_, false, false) => Finding::Enough(need.clone()),
            (Some(left), true, true) => Finding::Fewer(left),
            (Some(left), true, false) => Finding::Enough(left),
        })
    }

    /// Nothing where the changes are not all of single facts, or the search gives up.
    fn is_enough(&self, way: &[Need], steps: &Steps) -> Result<Option<bool>, Error> {
        let (mut with, mut without) = (Vec::new(), Vec::new());
        for need in way {
            let (step, list) = match *need {
                Need::Add(step) => (step, &mut with),
                Need::Withdraw(step) if steps[step].reason == Reason::Fact => (step, &mut without),
                _ => return Ok(None),
            };
            let Some(atom) = &steps[step].atom else { return Ok(None) };
            if !list.contains(atom) {
                list.push(atom.clone());
            }
        }
        let Ok(changed) = self.program.changed(&with, &without, Span::default()) else { return Ok(Some(false)) };
        match self.has_model(&changed) {
            // The new facts may take a term out of range.
            Err(error) if error.kind() == ErrorKind::Invalid => Ok(None),
            verdict => verdict,
        }
    }

    fn has_model(&self, program: &Program) -> Result<Option<bool>, Error> {
        let shown = Vec::from_iter(self.atom.map(|atom| atom.0));
        let mut ground = Pipeline::new(program, &shown, self.job).solver(Purpose::Probes)?;
        let assumptions = self.atom.iter().map(|atom| Some((ground.atoms.number(atom.0, &atom.1)?, true)));
        let Some(assumptions) = assumptions.collect::<Option<Vec<_>>>() else { return Ok(Some(false)) };
        if self.atom.is_some() && !program.objectives.is_empty() {
            ground.keep_best()?;
        }
        Ok(ground.probe_within(&assumptions, EFFORT)?.map(|found| found.is_ok()))
    }
}

fn ways(need: &Need, most: usize) -> Option<Vec<Vec<Need>>> {
    let found = match need {
        Need::Add(_) | Need::Withdraw(_) | Need::Change(_) => vec![vec![need.clone()]],
        Need::OneOf(parts) => parts.iter().map(|part| ways(part, most)).collect::<Option<Vec<_>>>()?.concat(),
        Need::Together(parts) => parts.iter().try_fold(vec![Vec::new()], |before: Vec<Vec<Need>>, part| {
            let own = ways(part, most).filter(|own| own.len() * before.len() <= most)?;
            Some(before.iter().flat_map(|start| own.iter().map(move |end| [&start[..], end].concat())).collect())
        })?,
    };
    (found.len() <= most).then_some(found)
}
