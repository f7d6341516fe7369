//! Atoms as rows by predicate, with indexes that are built when they are first read.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use crate::program::{PredicateId, Table, Vocabulary};
use crate::value::Value;

/// An atom by its predicate and the position of its row.
pub type AtomId = (PredicateId, usize);

/// An argument's position, then positions inside functional terms.
pub type Path = SmallVec<[usize; 2]>;

/// A table of up to this many rows is scanned.
const SCANNED: usize = 8;
const END: u32 = u32::MAX;

pub struct Store {
    tables: Vec<Table>,
    indexes: Vec<Index>,
    /// The indexes of each predicate. The first is on whole rows.
    indexes_of: Vec<Vec<usize>>,
}

/// Chains the rows whose values at some paths have the same hash.
struct Index {
    predicate: PredicateId,
    paths: Vec<Path>,
    firsts: FxHashMap<u64, u32>,
    /// Empty until the index is built.
    nexts: Vec<u32>,
}

pub fn hash_of<'v>(values: impl IntoIterator<Item = &'v Value>) -> u64 {
    let mut hasher = FxHasher::default();
    values.into_iter().for_each(|value| value.hash(&mut hasher));
    hasher.finish()
}

fn at<'v>(row: &'v [Value], path: &Path) -> Option<&'v Value> {
    path[1..].iter().try_fold(&row[path[0]], |value, &position| match value {
        Value::Function(function) => function.arguments().get(position),
        Value::Integer(_) | Value::Name(_) => None,
    })
}

impl Store {
    pub fn new(vocabulary: &Vocabulary) -> Self {
        let tables = vocabulary.predicates.iter().map(|predicate| Table::new(predicate.arity)).collect();
        let mut store = Self { tables, indexes: Vec::new(), indexes_of: vec![Vec::new(); vocabulary.predicates.len()] };
        for (index, predicate) in vocabulary.predicates.iter().enumerate() {
            store.index(PredicateId::new(index), (0..predicate.arity).map(|at| Path::from_slice(&[at])).collect());
        }
        store
    }

    pub fn replace(&mut self, predicate: PredicateId, table: Table) {
        self.tables[predicate.index()] = table;
        for &index in &self.indexes_of[predicate.index()] {
            self.indexes[index].firsts.clear();
            self.indexes[index].nexts.clear();
        }
    }

    pub fn table(&self, predicate: PredicateId) -> &Table {
        &self.tables[predicate.index()]
    }

    pub fn row(&self, (predicate, row): AtomId) -> &[Value] {
        self.table(predicate).row(row)
    }

    pub fn find(&mut self, predicate: PredicateId, values: &[Value]) -> Option<AtomId> {
        let index = self.indexes_of[predicate.index()][0];
        let first = self.first(index, hash_of(values));
        std::iter::successors(first, |&row| self.next(index, row))
            .map(|row| (predicate, row))
            .find(|&atom| self.row(atom) == values)
    }

    /// The atoms that have the given values, wherever one is given.
    pub fn having(&mut self, predicate: PredicateId, values: &[Option<&Value>]) -> Vec<AtomId> {
        let given = (0..values.len()).filter(|&at| values[at].is_some());
        let index = self.index(predicate, given.map(|at| Path::from_slice(&[at])).collect());
        let first = self.first(index, hash_of(values.iter().flatten().copied()));
        let agrees = |&atom: &AtomId| self.row(atom).iter().zip(values).all(|(own, it)| it.is_none_or(|it| it == own));
        std::iter::successors(first, |&row| self.next(index, row)).map(|row| (predicate, row)).filter(agrees).collect()
    }

    /// The number of the index on these paths.
    pub(super) fn index(&mut self, predicate: PredicateId, paths: Vec<Path>) -> usize {
        let own = &mut self.indexes_of[predicate.index()];
        own.iter().copied().find(|&index| self.indexes[index].paths == paths).unwrap_or_else(|| {
            own.push(self.indexes.len());
            self.indexes.push(Index { predicate, paths, firsts: FxHashMap::default(), nexts: Vec::new() });
            self.indexes.len() - 1
        })
    }

    /// The first of some rows, in their order, among which are all whose key has this hash.
    pub(super) fn first(&mut self, index: usize, hash: u64) -> Option<usize> {
        let Index { predicate, paths, firsts, nexts } = &mut self.indexes[index];
        let table = &self.tables[predicate.index()];
        if table.len() <= SCANNED || paths.is_empty() {
            return (!table.is_empty()).then_some(0);
        }
        if nexts.is_empty() {
            nexts.resize(table.len(), END);
            for row in (0..table.len()).rev() {
                let key = paths.iter().filter_map(|path| at(table.row(row), path));
                nexts[row] = firsts.insert(hash_of(key), row as u32).unwrap_or(END);
            }
        }
        firsts.get(&hash).map(|&row| row as usize)
    }

    pub(super) fn next(&self, index: usize, row: usize) -> Option<usize> {
        let index = &self.indexes[index];
        match index.nexts.get(row) {
            Some(&next) => (next != END).then_some(next as usize),
            None => Some(row + 1).filter(|&next| next < self.table(index.predicate).len()),
        }
    }
}
