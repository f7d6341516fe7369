//! The minimal sets of some atoms that models make true, smallest first.
//!
//! Each search finds the models with the fewest of those atoms. Their sets, and all that hold one, are then ruled out.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::engine::{Control, Event, Found, internal};
use super::load;
use crate::encode::Encoded;
use crate::error::Error;
use crate::ground::Lit;
use crate::watch::Watch;

/// Positions in the list of atoms, in order.
pub type Subset = Vec<u32>;

pub struct Subsets {
    control: Control,
    atoms: Vec<Lit>,
    /// No set that is left is smaller.
    size: usize,
    is_exhausted: bool,
}

impl Subsets {
    /// Only sets of up to `largest` atoms are looked for.
    pub fn new(
        program: &Encoded,
        atoms: Vec<Lit>,
        largest: usize,
        threads: usize,
        watch: &Arc<Watch>,
    ) -> Result<Self, Error> {
        // Raising a bound by what cannot hold together spares the engine from counting its way through each size.
        let mut options =
            ["--warn=none", "--models=0", "--opt-strategy=usc,oll", "--project=project"].map(str::to_owned).to_vec();
        options.push(format!("--parallel-mode={threads}"));
        options.push(format!("--opt-mode=optN,{}", largest.min(atoms.len())));
        let mut control = load::start(&options, program, false, &[], &[], watch)?;
        control.with_backend(|backend| {
            backend.minimize(0, &atoms.iter().map(|&atom| (atom, 1)).collect::<Vec<_>>())?;
            backend.project(&atoms)
        })?;
        Ok(Self { control, atoms, size: 0, is_exhausted: false })
    }

    /// Whether it is known that no set is left.
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// Up to `most` of the smallest sets that are left, and the error that stopped the search for them.
    pub fn smallest(&mut self, most: usize) -> (Vec<Subset>, Result<(), Error>) {
        let mut sets = FxHashSet::default();
        let searched = self.search(most, &mut sets);
        let sets = Vec::from_iter(sets);
        let end = searched.and_then(|()| self.rule_out(&sets));
        (sets, end)
    }

    fn search(&mut self, most: usize, sets: &mut FxHashSet<Subset>) -> Result<(), Error> {
        let (atoms, size, mut has_model, mut failure) = (&self.atoms, &mut self.size, false, None);
        let mut take = |found: &Found| {
            if atoms.is_empty() || found.is_proven_best()? {
                let set = true_among(atoms, found)?;
                if set.len() < *size || (set.len() > *size && !sets.is_empty()) {
                    return Err(internal("it gave a set of changes out of turn"));
                }
                *size = set.len();
                if sets.len() < most {
                    sets.insert(set);
                }
            }
            Ok(sets.len() < most && !atoms.is_empty())
        };
        self.control.solve(&[], &mut |event| {
            let Event::Model(found) = event else { return true };
            has_model = true;
            take(found).map_err(|error| failure = Some(error)).unwrap_or(false)
        })?;
        failure.map_or(Ok(()), Err)?;
        if has_model && sets.is_empty() {
            return Err(internal("it found a set of changes, but no smallest one"));
        }
        self.is_exhausted = !has_model || self.size == 0;
        Ok(())
    }

    fn rule_out(&mut self, sets: &[Subset]) -> Result<(), Error> {
        if self.is_exhausted {
            return Ok(());
        }
        let body = |set: &Subset| set.iter().map(|&position| self.atoms[position as usize]).collect::<Vec<_>>();
        self.control.with_backend(|backend| sets.iter().try_for_each(|set| backend.rule(false, &[], &body(set))))
    }
}

fn true_among(atoms: &[Lit], found: &Found) -> Result<Subset, Error> {
    let mut set = Subset::new();
    for (position, &atom) in (0..).zip(atoms) {
        if found.holds(atom)? {
            set.push(position);
        }
    }
    Ok(set)
}
