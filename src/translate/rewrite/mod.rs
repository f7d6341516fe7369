//! Rewrites for speed. None changes a model.

#[cfg(feature = "solve")]
mod closure;
#[cfg(feature = "solve")]
mod demand;
#[cfg(feature = "solve")]
mod inline;
mod keys;
#[cfg(feature = "solve")]
mod merge;
#[cfg(feature = "solve")]
mod nearest;
mod project;
#[cfg(feature = "solve")]
mod prune;
#[cfg(feature = "solve")]
mod sizes;
#[cfg(feature = "solve")]
mod unroll;

use super::Thresholds;
use crate::asp::{Literal, Program};
use crate::binding::Provision;
use crate::program::VariableId;

/// The rewrites that stay right when facts are added beside the program.
pub fn reshape_bodies(program: &mut Program, thresholds: &Thresholds) {
    keys::join_on_keys(program, thresholds);
    project::project_early(program);
}

/// All rewrites, for a whole program that nobody reads. `shown` says for each predicate whether its atoms are asked for.
#[cfg(feature = "solve")]
pub fn for_solving(
    program: &mut Program,
    shown: &[bool],
    forwards: &rustc_hash::FxHashSet<crate::program::PredicateId>,
    thresholds: &Thresholds,
) {
    if shown[..program.facts.len()].contains(&false) {
        prune::prune(program, shown);
    }
    inline::inline(program, shown);
    merge::merge_equal_variables(program);
    if nearest::bound_by_nearest(program, shown, thresholds) {
        prune::prune(program, shown);
    }
    closure::linearise(program);
    demand::derive_on_demand(program, shown, forwards, thresholds);
    reshape_bodies(program, thresholds);
    unroll::unroll_every(program, thresholds);
}

/// A body, as a source of the values that its variables can take.
pub struct Context {
    literals: Vec<Literal>,
    provision: Provision,
}

impl Context {
    pub fn new(literals: Vec<Literal>, program: &Program) -> Self {
        let mut provision = Provision::of(&literals);
        let mut variables = crate::asp::variables_of(&literals);
        variables.retain(|&variable| !program.is_stand_in(variable));
        provision.complete(&variables, |variable| program.vocabulary.values(variable).len());
        Self { literals, provision }
    }

    pub fn providers(&self, variables: impl IntoIterator<Item = VariableId>) -> Vec<Literal> {
        self.provision.support(&self.literals, variables)
    }

    /// The body of a table over these variables: nothing if their types are small enough to list.
    pub fn for_table(&self, variables: &[VariableId], program: &Program, thresholds: &Thresholds) -> Vec<Literal> {
        let is_small = program.vocabulary.combinations(variables) <= thresholds.small_listing;
        if is_small { Vec::new() } else { self.providers(variables.iter().copied()) }
    }
}
