//! Which atoms are true: in the model that an explanation uses, and across all models.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::program::PredicateId;
use crate::program::dependencies::Strata;
use crate::solve::{Atoms, Ground, Model};
use crate::value::Value;

/// The rank of an atom that has no proof yet.
pub const UNPROVED: u32 = u32::MAX;

/// A way to judge atoms. The last three differ from the model only for atoms under no `not`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lens {
    Model,
    /// The atom has the wanted truth in all models.
    AllModels,
    /// The atom has the wanted truth in some model.
    AnyModel,
    /// Of this group's atoms, only those that were proved before this rank are true.
    Before {
        group: u32,
        rank: u32,
    },
    Without(usize),
    /// No atom is true.
    Bare,
}

impl Lens {
    pub fn under_not(self) -> Self {
        if matches!(self, Self::AllModels | Self::AnyModel) { self } else { Self::Model }
    }

    pub fn dual(self) -> Self {
        match self {
            Self::AllModels => Self::AnyModel,
            Self::AnyModel => Self::AllModels,
            _ => self,
        }
    }
}

type ColumnIndex = FxHashMap<Value, Rc<Vec<usize>>>;

pub struct Worlds<'a> {
    pub ground: &'a mut Ground,
    pub atoms: Arc<Atoms>,
    strata: &'a Strata,
    pub model: Vec<bool>,
    /// For false and for true: whether some model gives the atom that truth, where that is known.
    attained: [Vec<Option<bool>>; 2],
    /// The order in which atoms were proved.
    pub ranks: Vec<u32>,
    /// The atoms that were wanted and are true, but have no proof yet.
    pub awaited: Vec<usize>,
    columns: FxHashMap<(PredicateId, usize), ColumnIndex>,
}

impl<'a> Worlds<'a> {
    pub fn new(ground: &'a mut Ground, model: &Model, strata: &'a Strata) -> Self {
        let atoms = Arc::clone(&ground.atoms);
        let mut worlds = Self {
            model: truths(model, atoms.len),
            attained: [vec![None; atoms.len], vec![None; atoms.len]],
            ranks: vec![UNPROVED; atoms.len],
            awaited: Vec::new(),
            columns: FxHashMap::default(),
            ground,
            atoms,
            strata,
        };
        worlds.learn(model);
        worlds
    }

    fn learn(&mut self, model: &Model) {
        for (number, truth) in truths(model, self.atoms.len).into_iter().enumerate() {
            self.attained[usize::from(truth)][number] = Some(true);
        }
    }

    /// Whether some model gives the atom this truth.
    pub fn can_be(&mut self, number: usize, truth: bool) -> Result<bool, Error> {
        if let Some(known) = self.attained[usize::from(truth)][number] {
            return Ok(known);
        }
        let found = self.ground.probe(&[(number, truth)])?.inspect(|model| self.learn(model)).is_ok();
        self.attained[usize::from(truth)][number] = Some(found);
        Ok(found)
    }

    pub fn agrees(&mut self, predicate: PredicateId, row: &[Value], truth: bool, lens: Lens) -> Result<bool, Error> {
        let Some(number) = self.atoms.number(predicate, row) else { return Ok(!truth) };
        let counts = match lens {
            Lens::AnyModel => return self.can_be(number, truth),
            Lens::AllModels => return Ok(!self.can_be(number, !truth)?),
            Lens::Model => true,
            Lens::Without(dropped) => number != dropped,
            Lens::Bare => false,
            Lens::Before { group, .. } if self.strata.number(predicate) != group => true,
            Lens::Before { rank, .. } => {
                if self.model[number] && self.ranks[number] == UNPROVED {
                    self.awaited.push(number);
                }
                self.ranks[number] < rank
            }
        };
        Ok((counts && self.model[number]) == truth)
    }

    /// The atoms that some model may hold with this value at this argument.
    pub fn having(&mut self, predicate: PredicateId, position: usize, value: &Value) -> Rc<Vec<usize>> {
        let index = self.columns.entry((predicate, position)).or_insert_with(|| {
            let mut index = ColumnIndex::default();
            for number in self.atoms.numbers_of(predicate) {
                Rc::make_mut(index.entry(self.atoms.row(number).1[position].clone()).or_default()).push(number);
            }
            index
        });
        index.get(value).cloned().unwrap_or_default()
    }
}

fn truths(model: &Model, atoms: usize) -> Vec<bool> {
    let mut truths = vec![false; atoms];
    model.numbers().for_each(|number| truths[number] = true);
    truths
}
