//! What the written file and the solver both have to know of loops and disjunctions, over predicates or over ground atoms.

use crate::program::dependencies::Strata;

/// In a shifted disjunction, up to this many alternatives each get a rule that names all the others.
pub const FEW_ALTERNATIVES: usize = 3;

/// The strongly connected components of a dependency graph. Each rule comes as the nodes that it derives and those that
/// it reads, and is itself a node, after the given ones.
pub fn components(
    nodes: usize,
    rules: impl IntoIterator<Item = (impl Iterator<Item = usize>, impl Iterator<Item = usize>)>,
) -> Strata {
    let (mut edges, mut next) = (Vec::new(), nodes);
    for (derived, read) in rules {
        edges.extend(derived.map(|node| (node, next)).chain(read.map(|node| (next, node))));
        next += 1;
    }
    Strata::new(next, edges)
}

/// How many idle disjunctions have to come before one of this width.
///
/// The solver splits each disjunction into one for each loop that holds two or more of its atoms, and numbers these
/// from 0 while the old numbers are still in use. Where a new one overtakes the old, it confuses the two and gives
/// wrong models. Disjunctions that never apply take up the first of the old numbers, and split into none.
pub fn padding(width: u64) -> u64 {
    (width / 2).saturating_sub(1)
}
