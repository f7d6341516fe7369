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
    /// Atoms that hold just where a member of a set does, each with that member.
    copies: FxHashMap<Lit, Lit>,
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

    /// An atom is a copy of its body, so long as that is its only rule.
    pub fn pass_on(&mut self, atom: Lit, only_body: Option<&[Lit]>) {
        if self.enforced.is_empty() {
            return;
        }
        let original = only_body.filter(|body| body.len() == 1).map(|body| self.original(body[0]));
        match original.filter(|&original| !self.around(original).is_empty()) {
            Some(original) => self.copies.insert(atom, original),
            None => self.copies.remove(&atom),
        };
    }

    fn original(&self, literal: Lit) -> Lit {
        self.copies.get(&literal).copied().unwrap_or(literal)
    }

    /// A set that holds all the literals, or else a different original of each.
    pub fn holding(&mut self, literals: impl Iterator<Item = Lit>) -> Option<&Exclusion> {
        let literals: Vec<_> = literals.collect();
        let mut originals: Vec<_> = literals.iter().map(|&literal| self.original(literal)).collect();
        originals.sort_unstable();
        originals.dedup();
        let set = self
            .set_with(&literals)
            .or_else(|| self.set_with(&originals).filter(|_| originals.len() == literals.len()))?;
        Some(&self.enforced[set as usize])
    }

    fn set_with(&mut self, literals: &[Lit]) -> Option<u32> {
        let mut shared: SmallVec<[u32; 4]> = self.around(*literals.first()?).into();
        for &literal in literals {
            let own = self.around(literal);
            shared.retain(|set| own.contains(set));
        }
        shared
            .into_iter()
            .min_by_key(|&set| (self.enforced[set as usize].holding, self.enforced[set as usize].terms.len()))
    }
}
