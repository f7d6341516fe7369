//! Which atoms are true, through each lens.

use super::goal::Lens;
use super::store::{AtomId, Store};
use crate::error::Error;
use crate::program::dependencies::Strata;

/// The rank of an atom that has no derivation yet.
pub const UNFOUNDED: u32 = u32::MAX;

/// Says which of a store's atoms are true. An atom that the store lacks is false in all models.
pub trait Truths {
    /// Whether the model in hand holds the atom.
    fn holds(&self, atom: AtomId) -> bool;

    /// Whether some model gives the atom this truth.
    fn can_be(&mut self, atom: AtomId, truth: bool) -> Result<bool, Error>;
}

/// For a store that holds one model's atoms and no others.
pub struct Certain;

impl Truths for Certain {
    fn holds(&self, _: AtomId) -> bool {
        true
    }

    fn can_be(&mut self, _: AtomId, truth: bool) -> Result<bool, Error> {
        Ok(truth)
    }
}

pub struct View<'a, T> {
    pub store: Store,
    pub truths: T,
    loops: &'a Strata,
    /// For each predicate and row, the order in which the atoms of its loop got their derivations.
    pub ranks: Vec<Vec<u32>>,
    /// For [`Lens::Founded`]: the loop, and the least rank that does not count.
    pub focus: (u32, u32),
    /// For [`Lens::Without`].
    pub dropped: Option<AtomId>,
}

impl<'a, T: Truths> View<'a, T> {
    pub fn new(store: Store, truths: T, loops: &'a Strata, predicates: usize) -> Self {
        Self { store, truths, loops, ranks: vec![Vec::new(); predicates], focus: (u32::MAX, 0), dropped: None }
    }

    pub fn rank(&self, (predicate, row): AtomId) -> u32 {
        self.ranks[predicate.index()].get(row).copied().unwrap_or(UNFOUNDED)
    }

    pub fn agrees(&mut self, atom: AtomId, truth: bool, lens: Lens) -> Result<bool, Error> {
        let counts = match lens {
            Lens::AnyModel => return self.truths.can_be(atom, truth),
            Lens::AllModels => return Ok(!self.truths.can_be(atom, !truth)?),
            Lens::Model => true,
            Lens::Without => Some(atom) != self.dropped,
            Lens::Founded => self.loops.number(atom.0) != self.focus.0 || self.rank(atom) < self.focus.1,
        };
        Ok((counts && self.truths.holds(atom)) == truth)
    }
}
