//! Which atoms are true, under each valuation.

use super::goal::Valuation;
use super::store::{AtomId, Store};
use crate::error::Error;
use crate::program::dependencies::Strata;

/// The rank of an atom that has no derivation yet.
pub const UNFOUNDED: u32 = u32::MAX;

/// Says which of a store's atoms are true. An atom that the store lacks is false in all models.
pub trait Interpretation {
    /// Whether the model in hand holds the atom.
    fn holds(&self, atom: AtomId) -> bool;

    /// Whether some model gives the atom this truth.
    fn can_be(&mut self, atom: AtomId, truth: bool) -> Result<bool, Error>;
}

/// For a store that holds one model's atoms and no others.
pub struct Certain;

impl Interpretation for Certain {
    fn holds(&self, _: AtomId) -> bool {
        true
    }

    fn can_be(&mut self, _: AtomId, truth: bool) -> Result<bool, Error> {
        Ok(truth)
    }
}

pub struct View<'a, T> {
    pub store: Store,
    pub interpretation: T,
    loops: &'a Strata,
    /// For each predicate and row, the order in which the atoms of its loop got their derivations.
    pub ranks: Vec<Vec<u32>>,
    /// For [`Valuation::Founded`]: the loop, and the least rank that does not count.
    pub focus: (u32, u32),
    /// For [`Valuation::Without`].
    pub dropped: Option<AtomId>,
}

impl<'a, T: Interpretation> View<'a, T> {
    pub fn new(store: Store, interpretation: T, loops: &'a Strata, predicates: usize) -> Self {
        Self { store, interpretation, loops, ranks: vec![Vec::new(); predicates], focus: (u32::MAX, 0), dropped: None }
    }

    pub fn rank(&self, (predicate, row): AtomId) -> u32 {
        self.ranks[predicate.index()].get(row).copied().unwrap_or(UNFOUNDED)
    }

    pub fn agrees(&mut self, atom: AtomId, truth: bool, valuation: Valuation) -> Result<bool, Error> {
        let counts = match valuation {
            Valuation::Brave => return self.interpretation.can_be(atom, truth),
            Valuation::Cautious => return Ok(!self.interpretation.can_be(atom, !truth)?),
            Valuation::Model => true,
            Valuation::Without => Some(atom) != self.dropped,
            Valuation::Founded => self.loops.number(atom.0) != self.focus.0 || self.rank(atom) < self.focus.1,
        };
        Ok((counts && self.interpretation.holds(atom)) == truth)
    }
}
