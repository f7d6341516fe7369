//! How values compare: integers by size, the names of an ordered type as it lists them, other names by code point.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Relation, Set};
use crate::value::{Name, Value};

#[derive(Clone, Debug, Default)]
pub struct Order {
    /// The names of each ordered type, from the least.
    chains: Vec<Vec<Name>>,
    /// Each ordered name's chains, with its position in each.
    places: FxHashMap<Name, SmallVec<[(usize, usize); 1]>>,
}

impl Order {
    /// Adds an ordered type's names, all different. Fails with two that an earlier type orders the other way.
    pub fn add(&mut self, chain: Vec<Name>) -> Result<(), (Name, Name)> {
        let mut latest = FxHashMap::<usize, (usize, &Name)>::default();
        for name in &chain {
            for &(other, position) in self.places.get(name).into_iter().flatten() {
                if let Some((_, before)) = latest.insert(other, (position, name)).filter(|last| last.0 > position) {
                    return Err((before.clone(), name.clone()));
                }
            }
        }
        for (position, name) in chain.iter().enumerate() {
            self.places.entry(name.clone()).or_default().push((self.chains.len(), position));
        }
        self.chains.push(chain);
        Ok(())
    }

    pub fn chains(&self) -> &[Vec<Name>] {
        &self.chains
    }

    /// Whether the value is a member of an ordered type.
    pub fn ranks(&self, value: &Value) -> bool {
        matches!(value, Value::Name(name) if self.places.contains_key(name))
    }

    /// Nothing where the two cannot be ordered.
    pub fn compare(&self, left: &Value, right: &Value) -> Option<Ordering> {
        match (left, right) {
            (Value::Integer(one), Value::Integer(other)) => Some(one.cmp(other)),
            (Value::Name(one), Value::Name(other)) => match (self.places.get(one), self.places.get(other)) {
                (None, None) => Some(one.cmp(other)),
                (ones, others) => ones?.iter().find_map(|(chain, position)| {
                    others?.iter().find(|place| place.0 == *chain).map(|place| position.cmp(&place.1))
                }),
            },
            (Value::Integer(_) | Value::Name(_) | Value::Function(_), _) => None,
        }
    }

    /// Whether a comparison holds, or nothing where it is undefined.
    pub fn holds(&self, left: &Value, relation: Relation, right: &Value) -> Option<bool> {
        match relation {
            Relation::Equal => Some(left == right),
            Relation::Unequal => Some(left != right),
            Relation::Less => self.compare(left, right).map(Ordering::is_lt),
            Relation::AtMost => self.compare(left, right).map(Ordering::is_le),
            Relation::Greater => self.compare(left, right).map(Ordering::is_gt),
            Relation::AtLeast => self.compare(left, right).map(Ordering::is_ge),
        }
    }

    /// Whether the set has a member of an ordered type.
    pub fn touches(&self, set: &Set) -> bool {
        self.places.keys().any(|name| set.contains(&Value::Name(name.clone())))
    }

    /// Whether some name of the one set can be ordered against some name of the other.
    pub fn may_order_names(&self, one: &Set, other: &Set) -> bool {
        let has_plain = |set: &Set| {
            !set.unlisted().is_empty()
                || set.symbols().iter().any(|value| value.as_name().is_some() && !self.ranks(value))
        };
        let meets = |chain: &[Name], set: &Set| chain.iter().any(|name| set.contains(&Value::Name(name.clone())));
        (has_plain(one) && has_plain(other)) || self.chains.iter().any(|chain| meets(chain, one) && meets(chain, other))
    }

    /// Whether any two members of the set can be ordered.
    pub fn orders_all(&self, set: &Set) -> bool {
        !set.bounds().may_be_unlike(set.bounds()) && self.orders_all_names(set)
    }

    /// Whether any two names in the set can be ordered: none is in an ordered type, or all are in the same one.
    pub fn orders_all_names(&self, set: &Set) -> bool {
        let is_in = |chain: usize, value: &Value| match value {
            Value::Name(name) => self.places.get(name).into_iter().flatten().any(|place| place.0 == chain),
            Value::Integer(_) | Value::Function(_) => true,
        };
        let holds_all = |chain: usize| set.symbols().iter().all(|value| is_in(chain, value));
        !self.touches(set) || (set.unlisted().is_empty() && (0..self.chains.len()).any(holds_all))
    }
}
