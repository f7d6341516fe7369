//! `remember-models`: lists models without projection, and skips each that has been seen. While hidden choices seldom
//! give the same model twice, that costs less than having the engine tell models apart.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::model::Model;

#[derive(Default)]
pub struct Seen {
    models: FxHashSet<Box<[Range<u32>]>>,
    weight: u64,
    repeats: u64,
}

impl Seen {
    /// Whether the model is new.
    pub fn admit(&mut self, model: &Model) -> bool {
        let is_new = self.models.insert(model.stretches().into());
        self.weight += if is_new { model.weight() as u64 } else { 0 };
        self.repeats += u64::from(!is_new);
        is_new
    }

    pub fn has(&self, model: &Model) -> bool {
        self.models.contains(model.stretches())
    }

    pub fn is_empty(&self) -> bool {
        self.models.is_empty()
    }

    /// Whether to go on remembering. The allowance counts repeats, and each is also worth some memory.
    pub fn pays(&self, allowance: u64) -> bool {
        self.repeats <= self.models.len() as u64 + allowance && self.weight <= (allowance + 1) << 13
    }
}
