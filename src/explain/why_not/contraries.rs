//! Finds the fact that is stated in place of a missing one: `severity(h1, grave)`, where a rule wants `minor`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::evaluate::{AtomId, RuleBase, Store};
use crate::program::{GroundAtom, PredicateId};
use crate::value::Value;

/// For each value that a rule asks of one argument of a fact: the predicates that such rules derive.
pub struct Contraries(FxHashMap<(PredicateId, usize, Value), FxHashSet<PredicateId>>);

pub struct Contrary {
    pub fact: AtomId,
    /// Whether other rules for the same head take that value, so that the rule in hand is for another case.
    pub has_own_rule: bool,
}

impl Contraries {
    pub fn new(rule_base: &RuleBase<'_>) -> Self {
        let mut wanted = FxHashMap::<_, FxHashSet<_>>::default();
        for support in &rule_base.supports {
            support.rule.body.for_each_positive(&mut |atom, _| {
                if !rule_base.has_rules(atom.predicate) && !atom.variables().is_empty() {
                    for (position, value) in
                        atom.arguments.iter().enumerate().filter_map(|(at, term)| Some((at, term.value()?)))
                    {
                        wanted
                            .entry((atom.predicate, position, value.clone()))
                            .or_default()
                            .insert(support.atom.predicate);
                    }
                }
            });
        }
        Self(wanted)
    }

    pub fn of(&self, (predicate, row): &GroundAtom, store: &mut Store) -> Option<Contrary> {
        (0..row.len()).find_map(|position| {
            let heads = self.0.get(&(*predicate, position, row[position].clone()))?;
            let others: Vec<_> = row.iter().enumerate().map(|(at, value)| (at != position).then_some(value)).collect();
            let [fact] = store.having(*predicate, &others)[..] else { return None };
            let own = self.0.get(&(*predicate, position, store.row(fact)[position].clone()));
            Some(Contrary { fact, has_own_rule: own.is_some_and(|own| !own.is_disjoint(heads)) })
        })
    }
}
