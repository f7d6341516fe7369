//! Checks the models of the run that the user gets, by the plain evaluator.
//!
//! Where passes have left out hidden atoms, a second solver, which shows all, extends each model first. Nothing rests on
//! that solver being right: what it gives must pass the evaluator, and show the same atoms.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::error::Error;
use crate::evaluate::{RuleBase, Verifier, refusal};
use crate::program::PredicateId;
use crate::solve::{Assumption, Atoms, Model, Solver};
use crate::watch::Watch;

/// The conflicts that a search gets which looks for the witness of several answers at once.
const SHARED_WITNESS: u64 = 100;

pub struct Verification<'a> {
    verifier: Verifier<'a>,
    shown: &'a [PredicateId],
    /// Those of the run that is checked.
    atoms: Arc<Atoms>,
    /// The second solver, and the number that it has for each of those atoms.
    whole: Option<(Solver, Vec<Option<usize>>)>,
}

impl<'a> Verification<'a> {
    pub fn new(
        rule_base: &'a RuleBase<'a>,
        shown: &'a [PredicateId],
        checked: &Solver,
        whole: Option<Solver>,
        watch: &'a Watch,
    ) -> Self {
        let atoms = Arc::clone(&checked.atoms);
        let whole = whole.map(|whole| {
            let rows = (0..atoms.len).map(|number| atoms.row(number));
            let numbers = rows.map(|(predicate, row)| whole.atoms.number(predicate, row)).collect();
            (whole, numbers)
        });
        Self { verifier: Verifier::new(rule_base, watch), shown, atoms, whole }
    }

    /// Gives what is shown of a model that passes.
    pub fn check(&mut self, model: Model) -> Result<Model, Error> {
        let extended = self.extended(&model)?;
        let values = self.verifier.check(extended.as_ref().unwrap_or(&model).rows())?;
        let model = model.showing(self.shown);
        if values != model.objectives() {
            return Err(refusal(format!("gives the objectives {values:?}, not {:?}", model.objectives())));
        }
        match extended.map(|extended| extended.showing(self.shown)) {
            Some(extended) if !extended.rows().eq(model.rows()) => {
                let (ours, theirs): (FxHashSet<_>, FxHashSet<_>) =
                    (model.atoms().collect(), extended.atoms().collect());
                let odd = ours.symmetric_difference(&theirs).map(ToString::to_string).min().unwrap_or_default();
                Err(refusal(format!("is wrong about `{odd}`")))
            }
            _ => Ok(model),
        }
    }

    /// The passes leave out atoms, but keep the truth of those that stay. So little is left to search for.
    fn extended(&mut self, model: &Model) -> Result<Option<Model>, Error> {
        let Some((whole, numbers)) = &mut self.whole else { return Ok(None) };
        let (mut held, mut assumptions) = (model.numbers().peekable(), Vec::new());
        for (own, number) in numbers.iter().enumerate() {
            match (number, held.next_if_eq(&own).is_some()) {
                (Some(number), truth) => assumptions.push((*number, truth)),
                (None, true) => {
                    return Err(refusal(format!("holds `{}`, which nothing derives", self.atoms.atom(own))));
                }
                (None, false) => {}
            }
        }
        whole.probe(&assumptions)?.map(Some).map_err(|_| refusal("is part of no model of the whole program".to_owned()))
    }

    /// Checks a model that holds each possible atom, and one that lacks each that is not certain. No model that is met
    /// on the way may say otherwise.
    pub fn check_consequences(
        &mut self,
        solver: &mut Solver,
        possible: &[usize],
        certain: &[usize],
    ) -> Result<(), Error> {
        let doubtful = possible.iter().filter(|number| certain.binary_search(number).is_err());
        let mut unwitnessed: BTreeSet<_> =
            possible.iter().map(|&own| (true, own)).chain(doubtful.map(|&own| (false, own))).collect();
        let mut together = 1;
        loop {
            let wanted: Vec<Assumption> =
                unwitnessed.iter().take(together).map(|&(truth, number)| (number, truth)).collect();
            let Some(Ok(model)) = solver.probe_within(&wanted, (wanted.len() > 1).then_some(SHARED_WITNESS))? else {
                if wanted.len() <= 1 {
                    return Err(refusal("for one of the answers does not exist".to_owned()));
                }
                together = 1;
                continue;
            };
            let held: Vec<_> = self.check(model)?.numbers().collect();
            let is_within = |some: &[usize], all: &[usize]| some.iter().all(|number| all.binary_search(number).is_ok());
            if !is_within(certain, &held) || !is_within(&held, possible) {
                return Err(refusal("contradicts the answers".to_owned()));
            }
            unwitnessed.retain(|(truth, number)| held.binary_search(number).is_ok() != *truth);
            if unwitnessed.is_empty() {
                return Ok(());
            }
            together *= 2;
        }
    }
}
