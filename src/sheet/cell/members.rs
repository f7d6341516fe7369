//! Looks cells up among the listed names of a type.

use std::cell::OnceCell;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::date;
use crate::diagnostic::nearest;
use crate::program::Set;
use crate::value::Value;

/// A suggestion is sought among this many members on each side of where the cell would sort.
const NEIGHBOURS: usize = 2000;

pub struct Members<'a> {
    pub name: &'a str,
    pub set: &'a Set,
    /// The listed names, sorted.
    names: &'a [Value],
    /// Places in `names`. It is left empty where too few cells will be looked up to repay it.
    index: HashTable<u32>,
    by_loose_key: OnceCell<FxHashMap<u64, SmallVec<[u32; 2]>>>,
    has_dates: OnceCell<bool>,
}

impl<'a> Members<'a> {
    pub fn new(name: &'a str, set: &'a Set, cells: usize) -> Self {
        let names = &set.symbols()[..set.symbols().partition_point(|symbol| symbol.as_name().is_some())];
        let hash = |index: &u32| FxBuildHasher.hash_one(text(&names[*index as usize]));
        let indexed = if cells > names.len() / 16 { names.len() } else { 0 };
        let mut index = HashTable::with_capacity(indexed);
        (0..indexed as u32).for_each(|place| _ = index.insert_unique(hash(&place), place, hash));
        Self { name, set, names, index, by_loose_key: OnceCell::new(), has_dates: OnceCell::new() }
    }

    pub fn has_integers(&self) -> bool {
        !self.set.ranges().is_empty()
    }

    pub fn has_dates(&self) -> bool {
        *self
            .has_dates
            .get_or_init(|| self.set.unlisted().dates || self.names.iter().any(|name| date::of(name).is_some()))
    }

    pub fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    #[inline]
    pub fn exactly(&self, cell: &str) -> Option<&'a Value> {
        let place = if self.index.is_empty() {
            self.names.binary_search_by(|name| text(name).cmp(cell)).ok()?
        } else {
            *self.index.find(FxBuildHasher.hash_one(cell), |&place| text(&self.names[place as usize]) == cell)? as usize
        };
        Some(&self.names[place])
    }

    /// The members that the cell differs from only in letter case, or in a space or hyphen for `_`.
    pub fn loosely(&self, cell: &str) -> impl Iterator<Item = &'a Value> {
        let fits = |(own, member): (char, char)| own == member || (member == '_' && is_gap(own));
        self.alike(cell).filter(move |member| lower(cell).zip(lower(text(member))).all(fits))
    }

    fn alike(&self, cell: &str) -> impl Iterator<Item = &'a Value> {
        let places = self.by_loose_key.get_or_init(|| {
            let mut places = FxHashMap::<_, SmallVec<_>>::default();
            for (place, name) in self.names.iter().enumerate() {
                places.entry(FxBuildHasher.hash_one(loose_key(text(name)))).or_default().push(place as u32);
            }
            places
        });
        let (names, key) = (self.names, loose_key(cell));
        let places = places.get(&FxBuildHasher.hash_one(&key)).into_iter().flatten();
        places.map(move |&place| &names[place as usize]).filter(move |name| loose_key(text(name)) == key)
    }

    /// The member that was probably meant.
    pub fn suggestion(&self, cell: &str) -> Option<&'a str> {
        let place = self.names.partition_point(|name| text(name) < cell);
        let near = || self.names[place.saturating_sub(NEIGHBOURS)..].iter().take(2 * NEIGHBOURS).map(text);
        // A spreadsheet drops the zeros in front of what it takes for a number.
        let padded = || near().find(|name| name.trim_start_matches('0') == cell);
        let misspelt = || nearest(cell, near()).or_else(|| nearest(&cell.to_lowercase(), near()));
        self.alike(cell).next().map(text).or_else(padded).or_else(misspelt)
    }
}

fn text(name: &Value) -> &str {
    name.as_name().unwrap_or_default()
}

fn lower(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(char::to_lowercase)
}

fn is_gap(character: char) -> bool {
    matches!(character, ' ' | '-' | '\u{a0}')
}

fn loose_key(text: &str) -> String {
    lower(text).map(|character| if is_gap(character) { '_' } else { character }).collect()
}
