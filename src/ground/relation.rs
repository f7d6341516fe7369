//! The atoms of one predicate that some model may hold: a set of rows that only grows, with indexes.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxHasher;
use smallvec::SmallVec;

use super::rules::{FALSE, Lit, TRUE};
use crate::program::Table;
use crate::value::Value;

const NONE: u32 = u32::MAX;

/// A column, and then an argument of the functional term there for each level further down.
pub type Place = SmallVec<[u32; 4]>;

pub struct Relation {
    pub rows: Table,
    /// For each row, its atom or [`TRUE`].
    pub literals: Vec<Lit>,
    /// How many rows are no facts.
    pub open: usize,
    members: HashTable<u32>,
    hashed: Vec<Hashed>,
    sorted: Vec<Sorted>,
    /// Estimates of the different values at some places.
    varieties: Vec<(Place, f64)>,
}

/// The rows that agree at some places, as a chain from the newest to the oldest.
struct Hashed {
    places: Vec<Place>,
    newest: HashTable<u32>,
    older: Vec<u32>,
}

/// The rows of a complete relation, by the hash of their key and then by one column.
struct Sorted {
    places: Vec<Place>,
    column: usize,
    rows: Vec<(u64, u32)>,
}

fn hash<'a>(values: impl IntoIterator<Item = &'a Value>) -> u64 {
    let mut hasher = FxHasher::default();
    values.into_iter().for_each(|value| value.hash(&mut hasher));
    hasher.finish()
}

/// Where the row lacks the place, the value on the way to it: whoever finds the row still matches it in full.
fn at<'a>(row: &'a [Value], place: &[u32]) -> &'a Value {
    place[1..].iter().fold(&row[place[0] as usize], |value, &position| match value {
        Value::Function(function) => function.arguments().get(position as usize).unwrap_or(value),
        Value::Integer(_) | Value::Name(_) => value,
    })
}

fn key_of<'a>(places: &'a [Place], rows: &'a Table, row: u32) -> impl Iterator<Item = &'a Value> {
    places.iter().map(move |place| at(rows.row(row as usize), place))
}

impl Relation {
    pub fn new(arity: usize) -> Self {
        let (literals, members, hashed, sorted, varieties) = Default::default();
        Self { rows: Table::new(arity), literals, open: 0, members, hashed, sorted, varieties }
    }

    pub fn of_facts(arity: usize, facts: &Table) -> Self {
        let mut relation = Self { members: HashTable::with_capacity(facts.len()), ..Self::new(arity) };
        facts.rows().for_each(|row| _ = relation.insert(row, || TRUE));
        relation
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// [`FALSE`] for a row that it lacks.
    pub fn literal(&self, row: &[Value]) -> Lit {
        let found = self.members.find(hash(row), |&known| self.rows.row(known as usize) == row);
        found.map_or(FALSE, |&known| self.literals[known as usize])
    }

    /// The row's position, and whether it is new. A new one gets the literal.
    pub fn insert(&mut self, row: &[Value], literal: impl FnOnce() -> Lit) -> (usize, bool) {
        let (rows, position) = (&self.rows, self.rows.len());
        match self.members.entry(
            hash(row),
            |&known| rows.row(known as usize) == row,
            |&known| hash(rows.row(known as usize)),
        ) {
            Entry::Occupied(known) => return (*known.get() as usize, false),
            Entry::Vacant(vacant) => vacant.insert(position as u32),
        };
        self.rows.push(row.iter().cloned());
        self.literals.push(literal());
        self.open += usize::from(self.literals[position] != TRUE);
        self.hashed.iter_mut().for_each(|index| index.catch_up(&self.rows));
        (position, true)
    }

    /// Makes a row a fact, and returns the literal that it had.
    pub fn settle(&mut self, position: usize) -> Lit {
        self.open -= usize::from(self.literals[position] != TRUE);
        std::mem::replace(&mut self.literals[position], TRUE)
    }

    /// About how many different values a complete relation has at a place, by the share of a bitmap that they leave empty.
    pub fn variety(&mut self, place: &Place) -> f64 {
        if let Some((_, known)) = self.varieties.iter().find(|(known, _)| known == place) {
            return *known;
        }
        let mut seen = vec![0_u64; self.len() / 16 + 1];
        let bits = 64 * seen.len();
        for row in self.rows.rows() {
            let bit = (hash([at(row, place)]) % bits as u64) as usize;
            seen[bit / 64] |= 1 << (bit % 64);
        }
        let empty: f64 = seen.iter().map(|word| f64::from(word.count_zeros())).sum();
        let variety = (bits as f64 * (bits as f64 / empty).ln()).clamp(1.0, self.len().max(1) as f64);
        self.varieties.push((place.clone(), variety));
        variety
    }

    /// The number of the hash index on these places, which is built if it is new.
    pub fn hashed_on(&mut self, places: Vec<Place>) -> usize {
        self.hashed.iter().position(|index| index.places == places).unwrap_or_else(|| {
            let mut index = Hashed { places, newest: HashTable::new(), older: Vec::new() };
            index.catch_up(&self.rows);
            self.hashed.push(index);
            self.hashed.len() - 1
        })
    }

    pub fn newest_with(&self, index: usize, key: &[Value]) -> Option<usize> {
        let index = &self.hashed[index];
        index.newest.find(hash(key), |&row| key_of(&index.places, &self.rows, row).eq(key)).map(|&row| row as usize)
    }

    /// The row before this one that has the same key.
    pub fn older(&self, index: usize, row: usize) -> Option<usize> {
        Some(self.hashed[index].older[row]).filter(|&next| next != NONE).map(|next| next as usize)
    }

    /// The number of the sorted index, which is built if it is new.
    pub fn sorted_on(&mut self, places: Vec<Place>, column: usize) -> usize {
        self.sorted.iter().position(|index| index.places == places && index.column == column).unwrap_or_else(|| {
            let mut rows: Vec<_> =
                (0..self.len() as u32).map(|row| (hash(key_of(&places, &self.rows, row)), row)).collect();
            rows.sort_by_key(|&(key, row)| (key, &self.rows.row(row as usize)[column]));
            self.sorted.push(Sorted { places, column, rows });
            self.sorted.len() - 1
        })
    }

    /// A stretch of a sorted index with at least the rows that have the key, and whose column lies between the ends.
    pub fn stretch(&self, index: usize, key: &[Value], [low, high]: &[Option<Value>; 2]) -> Range<usize> {
        let (Sorted { column, rows, .. }, key) = (&self.sorted[index], hash(key));
        let value = |row: u32| &self.rows.row(row as usize)[*column];
        let start = rows.partition_point(|&(own, row)| {
            own < key || (own == key && low.as_ref().is_some_and(|low| value(row) < low))
        });
        let within = rows[start..]
            .partition_point(|&(own, row)| own == key && high.as_ref().is_none_or(|high| value(row) <= high));
        start..start + within
    }

    pub fn sorted_row(&self, index: usize, position: usize) -> usize {
        self.sorted[index].rows[position].1 as usize
    }
}

impl Hashed {
    fn catch_up(&mut self, rows: &Table) {
        let key = |row: u32| key_of(&self.places, rows, row);
        for row in self.older.len() as u32..rows.len() as u32 {
            let entry = self.newest.entry(hash(key(row)), |&other| key(other).eq(key(row)), |&other| hash(key(other)));
            self.older.push(std::mem::replace(entry.or_insert(NONE).get_mut(), row));
        }
    }
}
