//! The names that a column brings in. Equal ones share their storage.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::value::{Name, Value};

#[derive(Default)]
pub struct Names {
    all: Vec<Name>,
    /// For each name in lower case: its hash, and the first that is spelt so in any case.
    first: HashTable<(u32, u32)>,
    /// The names that differ from an earlier one only in letter case.
    later: FxHashMap<String, u32>,
    lower: String,
}

impl Names {
    /// The name and, when it is new, an earlier one that differs from it only in letter case.
    pub fn get(&mut self, text: &str) -> (Value, Option<Name>) {
        lower_case(text, &mut self.lower);
        let hash = (FxBuildHasher.hash_one(&self.lower) >> 16) as u32;
        let spread = |hash: u32| u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let is_alike = |&(own, index): &(u32, u32)| {
            let name = || &*self.all[index as usize];
            own == hash && (name() == text || name().chars().flat_map(char::to_lowercase).eq(self.lower.chars()))
        };
        let (mut index, mut twin) = (self.all.len() as u32, None);
        match self.first.find(spread(hash), is_alike) {
            Some(&(_, first)) if *self.all[first as usize] == *text => index = first,
            Some(&(_, first)) => match self.later.get(text) {
                Some(&known) => index = known,
                None => {
                    self.later.insert(text.to_owned(), index);
                    twin = Some(self.all[first as usize].clone());
                }
            },
            None => _ = self.first.insert_unique(spread(hash), (hash, index), |&(hash, _)| spread(hash)),
        }
        if index as usize == self.all.len() {
            self.all.push(Name::new(text));
        }
        (Value::Name(self.all[index as usize].clone()), twin)
    }

    /// Sorts by the first bytes where it can, since comparing a million names through their pointers is slow.
    pub fn into_sorted(self) -> impl Iterator<Item = Value> {
        let Some(first) = self.all.first().cloned() else { return Vec::new().into_iter().map(unkeyed) };
        let common = |shared: usize, name: &Name| {
            first.bytes().zip(name.bytes()).take(shared).take_while(|(a, b)| a == b).count()
        };
        let shared = self.all.iter().fold(first.len(), common);
        let key = |name: &Name| {
            let (mut key, rest) = ([0; 8], &name.as_bytes()[shared..]);
            key.iter_mut().zip(rest).for_each(|(slot, byte)| *slot = *byte);
            u64::from_be_bytes(key)
        };
        let mut keyed: Vec<(u64, Name)> = self.all.into_iter().map(|name| (key(&name), name)).collect();
        keyed.sort_unstable();
        keyed.into_iter().map(unkeyed)
    }
}

fn unkeyed((_, name): (u64, Name)) -> Value {
    Value::Name(name)
}

fn lower_case(text: &str, lower: &mut String) {
    lower.clear();
    if text.is_ascii() {
        lower.push_str(text);
        lower.make_ascii_lowercase();
    } else {
        lower.extend(text.chars().flat_map(char::to_lowercase));
    }
}
