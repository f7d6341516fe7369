//! What holds in every model of a ground program, as far as its constraints say so outright.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::ground::{Lit, Program, Rule, Terms};

/// How many rules an atom is followed through, to the literal that it copies.
const LONGEST_CHAIN: usize = 64;

/// Literals of which at most one holds.
pub struct Exclusion<'a> {
    /// Each with a weight that plays no part here.
    pub terms: &'a Terms,
    pub holding: Holding,
}

/// How many of them hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holding {
    None,
    One,
    AtMostOne,
}

pub struct Invariants<'a> {
    definition: Box<dyn Fn(Lit) -> Option<Rule<'a>> + 'a>,
    /// The literals that hold.
    pub certain: IndexSet<Lit, FxBuildHasher>,
    pub exclusions: Vec<Exclusion<'a>>,
    /// The positions of the exclusions that each literal is in.
    memberships: FxHashMap<Lit, SmallVec<[u32; 4]>>,
}

impl<'a> Invariants<'a> {
    pub fn of(ground: &'a Program) -> Self {
        let (definition, mut certain) = (Box::new(ground.rules.definitions()), IndexSet::default());
        for rule in ground.rules.iter() {
            let Rule::Plain { head: [], body: &[forbidden] } = rule else { continue };
            // A true atom needs a rule whose body holds.
            let mut pending = vec![-forbidden];
            while let Some(literal) = pending.pop() {
                if let (true, Some(Rule::Plain { body, .. })) = (certain.insert(literal), definition(literal)) {
                    pending.extend(body);
                }
            }
        }
        let sums = |sign: i32| {
            certain.iter().map(move |literal| sign * literal).filter_map(&definition).filter_map(|rule| match rule {
                Rule::Weighted { bound, terms, .. } => Some((bound, terms)),
                Rule::Plain { .. } | Rule::Choice { .. } => None,
            })
        };
        let reached: FxHashSet<_> = sums(1).filter(|sum| sum.0 > 0).map(|sum| Arc::as_ptr(sum.1)).collect();
        let (mut exclusions, mut memberships) = (Vec::new(), FxHashMap::<_, SmallVec<_>>::default());
        for (bound, terms) in sums(-1).filter(|(bound, terms)| terms.iter().all(|term| 2 * term.1 >= *bound)) {
            let holding = match reached.contains(&Arc::as_ptr(terms)) {
                _ if terms.iter().all(|term| term.1 >= bound) => Holding::None,
                true => Holding::One,
                false => Holding::AtMostOne,
            };
            terms.iter().for_each(|term| memberships.entry(term.0).or_default().push(exclusions.len() as u32));
            exclusions.push(Exclusion { terms, holding });
        }
        Self { definition, certain, exclusions, memberships }
    }

    /// The positions of the exclusions that hold the literal.
    pub fn around(&self, literal: Lit) -> &[u32] {
        self.memberships.get(&literal).map_or(&[], |sets| sets)
    }

    /// The literal, and in turn each that is the whole body of the last one's only rule. They all hold together.
    pub fn equivalents(&self, literal: Lit) -> impl Iterator<Item = Lit> {
        let copied = |&atom: &Lit| match (self.definition)(atom)? {
            Rule::Plain { head: [_], body: &[original] } => Some(original),
            Rule::Plain { .. } | Rule::Choice { .. } | Rule::Weighted { .. } => None,
        };
        std::iter::successors(Some(literal), copied).take(LONGEST_CHAIN)
    }

    /// An exclusion that holds all the literals, or else a different equivalent of each.
    pub fn excluding(&self, literals: &[Lit]) -> Option<&Exclusion<'a>> {
        self.exclusion_with(literals).or_else(|| {
            let original = |&literal: &Lit| {
                self.equivalents(literal).skip(1).find(|&own| !self.around(own).is_empty()).unwrap_or(literal)
            };
            let originals: FxHashSet<_> = literals.iter().map(original).collect();
            self.exclusion_with(&Vec::from_iter(originals.iter().copied()))
                .filter(|_| originals.len() == literals.len())
        })
    }

    fn exclusion_with(&self, literals: &[Lit]) -> Option<&Exclusion<'a>> {
        let shared = self
            .around(*literals.first()?)
            .iter()
            .filter(|set| literals.iter().all(|&own| self.around(own).contains(set)));
        shared
            .map(|&set| &self.exclusions[set as usize])
            .min_by_key(|exclusion| (exclusion.holding, exclusion.terms.len()))
    }
}
