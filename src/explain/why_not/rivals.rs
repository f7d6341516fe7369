//! Finds the fact that is stated in place of a missing one: `severity(h1, grave)`, where a rule wants `minor`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::evaluate::{AtomId, Book, Store};
use crate::program::{GroundAtom, PredicateId};
use crate::value::Value;

/// For each value that a rule asks of one argument of a fact: the predicates that such rules derive.
pub struct Rivals(FxHashMap<(PredicateId, usize, Value), FxHashSet<PredicateId>>);

pub struct Rival {
    pub fact: AtomId,
    /// Whether other rules for the same head take that value, so that the rule in hand is for another case.
    pub has_own_rule: bool,
}

impl Rivals {
    pub fn new(book: &Book<'_>) -> Self {
        let mut wanted = FxHashMap::<_, FxHashSet<_>>::default();
        for way in &book.ways {
            way.rule.body.for_each_positive(&mut |atom, _| {
                if !book.has_rules(atom.predicate) && !atom.variables().is_empty() {
                    for (position, value) in
                        atom.arguments.iter().enumerate().filter_map(|(at, term)| Some((at, term.value()?)))
                    {
                        wanted.entry((atom.predicate, position, value.clone())).or_default().insert(way.atom.predicate);
                    }
                }
            });
        }
        Self(wanted)
    }

    pub fn of(&self, (predicate, row): &GroundAtom, store: &mut Store) -> Option<Rival> {
        (0..row.len()).find_map(|position| {
            let heads = self.0.get(&(*predicate, position, row[position].clone()))?;
            let others: Vec<_> = row.iter().enumerate().map(|(at, value)| (at != position).then_some(value)).collect();
            let [fact] = store.having(*predicate, &others)[..] else { return None };
            let own = self.0.get(&(*predicate, position, store.row(fact)[position].clone()));
            Some(Rival { fact, has_own_rule: own.is_some_and(|own| !own.is_disjoint(heads)) })
        })
    }
}
