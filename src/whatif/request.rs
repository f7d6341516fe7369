//! What is asked.

/// The goal, and what may change. By default the goal is any model at all, and the inputs may change both ways; in a
/// program without inputs, every predicate that no rule derives may.
#[derive(Clone, Debug, Default)]
pub struct WhatIf {
    pub(crate) goal: Option<String>,
    pub(crate) added: Vec<String>,
    pub(crate) removed: Vec<String>,
    pub(crate) max_size: Option<usize>,
    pub(crate) counts_only: bool,
    pub(crate) effort: Effort,
}

impl WhatIf {
    /// The sentence that is to hold in some model. Any values of its free variables will do.
    #[must_use]
    pub fn goal(mut self, sentence: impl Into<String>) -> Self {
        self.goal = Some(sentence.into());
        self
    }

    /// Lets the atoms of a predicate, given as `p` or `p/2`, be added. Then only what is named may change.
    #[must_use]
    pub fn may_add(mut self, predicate: impl Into<String>) -> Self {
        self.added.push(predicate.into());
        self
    }

    /// Lets the facts of a predicate, given as `p` or `p/2`, be withdrawn. Then only what is named may change.
    #[must_use]
    pub fn may_remove(mut self, predicate: impl Into<String>) -> Self {
        self.removed.push(predicate.into());
        self
    }

    /// Looks only for answers of at most this many changes.
    #[must_use]
    pub fn max_size(mut self, changes: usize) -> Self {
        self.max_size = Some(changes);
        self
    }

    /// Counts the answers and gives none, which can be far quicker.
    #[must_use]
    pub fn count_only(mut self, count_only: bool) -> Self {
        self.counts_only = count_only;
        self
    }
}

/// When one method gives way to the other. Tests shrink these, so that small programs take every path.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// The steps that a decision diagram may take, in each order of its variables, before the engine is asked.
    pub first_try: u64,
    /// The steps that it may take once the engine has found a batch of answers.
    pub second_try: u64,
    /// How many answers of one size are sorted and handed over together.
    pub batch: usize,
}

impl Default for Effort {
    fn default() -> Self {
        Self { first_try: 8_000_000, second_try: 64_000_000, batch: 2000 }
    }
}
