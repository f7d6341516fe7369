//! A set of rows that only grows, with hash indexes.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxHasher;

use crate::program::Table;
use crate::value::Value;

const NONE: u32 = u32::MAX;

pub struct Relation {
    pub rows: Table,
    members: HashTable<u32>,
    indexes: Vec<Index>,
}

/// The rows that agree on some columns, as a chain from the newest to the oldest.
struct Index {
    columns: Vec<usize>,
    newest: HashTable<u32>,
    older: Vec<u32>,
}

fn hash<'a>(values: impl IntoIterator<Item = &'a Value>) -> u64 {
    let mut hasher = FxHasher::default();
    values.into_iter().for_each(|value| value.hash(&mut hasher));
    hasher.finish()
}

impl Relation {
    pub fn new(arity: usize) -> Self {
        Self { rows: Table::new(arity), members: HashTable::new(), indexes: Vec::new() }
    }

    pub fn position(&self, row: &[Value]) -> Option<usize> {
        self.members.find(hash(row), |&known| self.rows.row(known as usize) == row).map(|&known| known as usize)
    }

    pub fn contains(&self, row: &[Value]) -> bool {
        self.position(row).is_some()
    }

    /// Whether the row is new.
    pub fn insert(&mut self, row: &[Value]) -> bool {
        let rows = &self.rows;
        let entry = self.members.entry(
            hash(row),
            |&known| rows.row(known as usize) == row,
            |&known| hash(rows.row(known as usize)),
        );
        let Entry::Vacant(vacant) = entry else { return false };
        vacant.insert(rows.len() as u32);
        self.rows.push(row.iter().cloned());
        self.indexes.iter_mut().for_each(|index| index.catch_up(&self.rows));
        true
    }

    /// The number of the index on these columns, which is built if it is new.
    pub fn index_on(&mut self, columns: Vec<usize>) -> usize {
        self.indexes.iter().position(|index| index.columns == columns).unwrap_or_else(|| {
            let mut index = Index { columns, newest: HashTable::new(), older: Vec::new() };
            index.catch_up(&self.rows);
            self.indexes.push(index);
            self.indexes.len() - 1
        })
    }

    /// The rows that have this key in the index's columns.
    pub fn matching<'a>(&'a self, index: usize, key: &[Value]) -> impl Iterator<Item = &'a [Value]> + use<'a> {
        let index = &self.indexes[index];
        let newest = index.newest.find(hash(key), |&row| key_of(&index.columns, &self.rows, row).eq(key)).copied();
        let older = |&row: &u32| Some(index.older[row as usize]).filter(|&next| next != NONE);
        std::iter::successors(newest, older).map(|row| self.rows.row(row as usize))
    }
}

fn key_of<'a>(columns: &'a [usize], rows: &'a Table, row: u32) -> impl Iterator<Item = &'a Value> {
    columns.iter().map(move |&column| &rows.row(row as usize)[column])
}

impl Index {
    fn catch_up(&mut self, rows: &Table) {
        let key = |row: u32| key_of(&self.columns, rows, row);
        for row in self.older.len() as u32..rows.len() as u32 {
            let entry = self.newest.entry(hash(key(row)), |&other| key(other).eq(key(row)), |&other| hash(key(other)));
            self.older.push(std::mem::replace(entry.or_insert(NONE).get_mut(), row));
        }
    }
}
