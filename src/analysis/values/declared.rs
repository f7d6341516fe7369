//! Finds the listed types that hold given values, without trying each type for each column.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::program::{Set, TypeId, Vocabulary};
use crate::value::Value;

/// A type with more members is searched, which costs less than indexing it.
const MOST_INDEXED: usize = 1000;

#[derive(Default)]
pub struct DeclaredTypes<'a> {
    by_symbol: FxHashMap<&'a Value, SmallVec<[TypeId; 2]>>,
    /// Those that are large, or have members that are not stored one by one.
    searched: Vec<(TypeId, &'a Set)>,
}

impl<'a> DeclaredTypes<'a> {
    pub fn of(vocabulary: &'a Vocabulary) -> Self {
        let mut declared = Self::default();
        let types = vocabulary.types.iter().enumerate();
        for (number, known) in types.filter(|(_, known)| known.name.is_some() && !known.is_unlisted) {
            let (id, members) = (TypeId::new(number), &known.members);
            if members.pieces() > members.symbols().len() || members.pieces() > MOST_INDEXED {
                declared.searched.push((id, members));
            } else {
                members.symbols().iter().for_each(|symbol| declared.by_symbol.entry(symbol).or_default().push(id));
            }
        }
        declared
    }

    /// Some come more than once.
    pub fn holding(&self, stated: &Set) -> impl Iterator<Item = TypeId> {
        let listed = stated.symbols().iter().filter_map(|symbol| self.by_symbol.get(symbol)).flatten().copied();
        listed.chain(self.searched.iter().filter(|(_, members)| members.overlaps(stated)).map(|(id, _)| *id))
    }
}
