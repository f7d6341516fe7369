//! Of the models that differ only by a reordering of a type's members, keeps those that use them in order.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Possible;
use super::frame::Row;
use super::rules::{FALSE, Lit, Rules};
use crate::program::{Set, Symmetry};
use crate::value::Value;

/// Comparing more atoms than this for each member prunes little more.
const LONGEST: usize = 200;

/// For each member in turn, its atoms, such that a reordering of the members reorders these lists.
pub fn atoms_by_member(symmetry: &Symmetry, members: &Set, atoms: &[Possible]) -> Vec<Vec<Lit>> {
    let mut columns = symmetry.columns.clone();
    columns.sort_by_key(|(predicate, _)| atoms[predicate.index()].rows.len());
    let mut lists: Vec<Vec<Lit>> = Vec::new();
    for (predicate, position) in columns {
        let Possible { rows, literals } = &atoms[predicate.index()];
        let mut by_key = IndexMap::<Row, Vec<(&Value, Lit)>, FxBuildHasher>::default();
        for (row, &literal) in rows.rows().zip(literals) {
            let key = row[..position].iter().chain(&row[position + 1..]).cloned().collect();
            by_key.entry(key).or_default().push((&row[position], literal));
        }
        // A hidden atom may be missing only because nothing asks for it.
        for mut alike in by_key.into_values().filter(|alike| alike.len() as u64 == members.len()) {
            alike.sort_unstable();
            lists.resize(alike.len(), Vec::new());
            lists
                .iter_mut()
                .filter(|list| list.len() < LONGEST)
                .zip(alike)
                .for_each(|(list, (_, literal))| list.push(literal));
        }
    }
    lists
}

/// Where the switch holds, no list is greater than the one before it, as words are in a dictionary.
pub fn keep_in_order(lists: &[Vec<Lit>], switch: Lit, rules: &mut Rules) {
    for pair in lists.windows(2) {
        let mut is_tied = switch;
        for (&earlier, &later) in pair[0].iter().zip(&pair[1]) {
            rules.imply(FALSE, &[is_tied, -earlier, later]);
            let next = rules.atom();
            [-earlier, later].into_iter().for_each(|sign_of_tie| rules.imply(next, &[is_tied, sign_of_tie]));
            is_tied = next;
        }
    }
}
