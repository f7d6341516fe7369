//! `lex-leader`: symmetry breaking, after Crawford and others. Of the models that differ only by a reordering of a
//! type's members, keeps those that use them in order. It pays where the best cost has to be proven.
//!
//! Sound for the optimum where nothing tells the members apart. It loses best models, so unless only one is wanted it
//! holds under a switch, which is off when they are listed.
//!
//! For the colours `red` and `blue`, it adds `:- not used(red), used(blue).`

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Encoder;
use crate::ground::{FALSE, Lit, Possible, Rule, TRUE};
use crate::program::{Program, Set, Symmetry};
use crate::record::Method;
use crate::value::Value;

/// Comparing more atoms than this for each member prunes little more.
const LONGEST: usize = 200;

/// For each member in turn, its atoms, such that a reordering of the members reorders these lists.
fn atoms_by_member(symmetry: &Symmetry, members: &Set, atoms: &[Possible]) -> Vec<Vec<Lit>> {
    let mut columns = symmetry.columns.clone();
    columns.sort_by_key(|(predicate, _)| atoms[predicate.index()].rows.len());
    let mut lists: Vec<Vec<Lit>> = Vec::new();
    for (predicate, position) in columns {
        let Possible { rows, literals } = &atoms[predicate.index()];
        let mut by_key = IndexMap::<Vec<&Value>, Vec<(&Value, Lit)>, FxBuildHasher>::default();
        for (row, &literal) in rows.rows().zip(literals) {
            let key = row[..position].iter().chain(&row[position + 1..]).collect();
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

impl Encoder<'_> {
    /// Returns the switch, unless it is on for good. Where it holds, no list is greater than the one before it, as words
    /// are in a dictionary.
    pub(super) fn break_symmetry(&mut self, checked: &Program, is_for_good: bool) -> Option<Lit> {
        let symmetry = checked.symmetry().filter(|_| self.tuning.allows(Method::LexLeader))?;
        let lists =
            atoms_by_member(&symmetry, &checked.vocabulary.types[symmetry.of_type.index()].members, &self.ground.atoms);
        if lists.len() < 2 {
            return None;
        }
        self.record.note(Method::LexLeader);
        let (switch, rules) = (if is_for_good { TRUE } else { self.rules.atom() }, &mut self.rules);
        if !is_for_good {
            rules.add(Rule::Choice { head: &[switch], body: &[] });
        }
        for pair in lists.windows(2) {
            let mut is_tied = switch;
            for (&earlier, &later) in pair[0].iter().zip(&pair[1]) {
                rules.imply(FALSE, &[is_tied, -earlier, later]);
                let next = rules.atom();
                [-earlier, later].into_iter().for_each(|sign_of_tie| rules.imply(next, &[is_tied, sign_of_tie]));
                is_tied = next;
            }
        }
        (!is_for_good).then_some(switch)
    }
}
