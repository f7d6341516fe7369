//! What changes no answer: which passes run, and the sizes at which one method gives way to another.

use crate::record::Method;

/// Tests shrink the sizes, so that small programs take every path.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// A helper lists up to this many values of its variables rather than borrow atoms from its rule.
    pub small_listing: u64,
    /// Above this it even borrows atoms that make it recursive.
    pub large_listing: u64,
    /// A type up to this size guards variables by a predicate; a wider one by comparisons.
    pub guard_table: u64,
    /// A type of up to this many pieces is written out; another as it was defined.
    pub compact_type: usize,
    /// `every` over more values than this is done by counting; over no more, solving writes it out.
    pub counted_every: u64,
    /// An equality that filters more combinations than this becomes a join on keys.
    pub keyed_join: u64,
    /// How deep clingo may have to recurse in one arithmetic term.
    pub term_depth: usize,
    /// A body with alternatives among its comparisons becomes up to this many rules, which need no helper.
    pub split_alternatives: u64,
    /// A relation with more rows than this is sorted for the comparisons on it.
    pub sorted_index: u64,
    /// A hidden predicate that may have more atoms than this is derived on demand.
    pub on_demand: u64,
    /// Chosen values are compared pair by pair where there are no more than this.
    pub pairwise: u64,
    /// Where models are listed, up to this many shown atoms are all left to the engine.
    pub few_atoms: u64,
    /// The steps, beside a few for each fact, that working backwards gets before working forwards is tried.
    pub backward_steps: u64,
    /// Whether what can overflow has to stay with all the conditions that guard it.
    pub is_careful: bool,
    /// A bit for each method that is left out.
    pub omitted: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            small_listing: 1000,
            large_listing: 1_000_000,
            guard_table: 10_000,
            compact_type: 16,
            counted_every: 16,
            keyed_join: 2500,
            term_depth: 100,
            split_alternatives: 8,
            sorted_index: 16,
            on_demand: 5000,
            pairwise: 4,
            few_atoms: 300,
            backward_steps: 1_000_000,
            is_careful: false,
            omitted: 0,
        }
    }
}

impl Tuning {
    pub fn allows(&self, method: Method) -> bool {
        self.omitted >> method as u32 & 1 == 0
    }

    pub fn without(self, methods: impl IntoIterator<Item = Method>) -> Self {
        Self { omitted: methods.into_iter().fold(self.omitted, |bits, method| bits | 1 << method as u32), ..self }
    }
}
