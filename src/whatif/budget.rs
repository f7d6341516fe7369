//! How much work a decision diagram may take.

use std::cell::Cell;

use crate::watch::Watch;

/// Steps between two looks at the watch.
const STRIDE: u64 = 1 << 14;

/// The budget is used up, or the watch has said to stop.
pub struct Spent;

pub struct Budget<'a> {
    left: Cell<u64>,
    watch: &'a Watch,
}

impl<'a> Budget<'a> {
    pub fn new(steps: u64, watch: &'a Watch) -> Self {
        Self { left: Cell::new(if watch.check().is_ok() { steps } else { 0 }), watch }
    }

    /// Once it has failed, it always does.
    #[inline]
    pub fn spend(&self, steps: u64) -> Result<(), Spent> {
        let (before, after) = (self.left.get(), self.left.get().saturating_sub(steps));
        let is_stopped = before / STRIDE != after / STRIDE && self.watch.check().is_err();
        self.left.set(if is_stopped { 0 } else { after });
        if self.left.get() == 0 { Err(Spent) } else { Ok(()) }
    }
}
