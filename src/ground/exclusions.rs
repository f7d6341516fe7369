//! Sets of literals of which the constraints allow at most one.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::rules::Lit;

#[derive(Clone)]
pub struct Exclusion {
    /// Each literal with a weight that plays no part here.
    pub terms: Rc<[(Lit, i64)]>,
    pub holding: Holding,
}

/// How many of them hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holding {
    None,
    One,
    AtMostOne,
}

#[derive(Default)]
pub struct Exclusions {
    /// What each of these literals says, where it holds.
    claims: FxHashMap<Lit, Exclusion>,
    pub enforced: Vec<Exclusion>,
    /// The sets that each literal is in, for the first `indexed` of them.
    memberships: FxHashMap<Lit, SmallVec<[u32; 4]>>,
    indexed: usize,
}

impl Exclusions {
    pub fn claim(&mut self, literal: Lit, exclusion: Exclusion) {
        self.claims.insert(literal, exclusion);
    }

    /// A constraint makes the literal hold in every model.
    pub fn enforce(&mut self, literal: Lit) {
        self.enforced.extend(self.claims.remove(&literal));
    }

    /// The positions in `enforced` of the sets that hold the literal.
    pub fn around(&mut self, literal: Lit) -> &[u32] {
        for (number, exclusion) in self.enforced.iter().enumerate().skip(self.indexed) {
            exclusion.terms.iter().for_each(|term| self.memberships.entry(term.0).or_default().push(number as u32));
        }
        self.indexed = self.enforced.len();
        self.memberships.get(&literal).map_or(&[], |sets| sets)
    }

    /// A set that holds all the literals.
    pub fn holding(&mut self, mut literals: impl Iterator<Item = Lit>) -> Option<&Exclusion> {
        let mut shared: SmallVec<[u32; 4]> = self.around(literals.next()?).into();
        for literal in literals {
            let own = self.around(literal);
            shared.retain(|set| own.contains(set));
        }
        shared.iter().map(|&set| &self.enforced[set as usize]).min_by_key(|set| (set.holding, set.terms.len()))
    }
}
