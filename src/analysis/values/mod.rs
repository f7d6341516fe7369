//! Which values can reach an argument, a variable or a term. Every answer holds at least the true values.

#![warn(clippy::wildcard_enum_match_arm)]

mod columns;
mod conditions;
mod declared;
mod inference;
mod intervals;
mod narrowing;
mod outline;
mod overflow;
mod reach;
mod sizes;
#[cfg(test)]
mod tests;
mod totals;

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use columns::{Column, Columns};
pub use intervals::of as interval_of;
pub use narrowing::Narrowing;
pub use outline::of as outline;
pub use reach::Reach;

use crate::program::dependencies::Strata;
use crate::program::{PredicateId, Program, Rule, Set, TypeId};
use declared::DeclaredTypes;
use sizes::Sizes;

/// Which facts the answers must allow for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlook {
    /// Those that are stated.
    Closed,
    /// Those of any other case too. An input holds all of its types. Elsewhere a stated value stands for each listed
    /// type that has it, and for the unlisted types that it is read with.
    Open,
}

/// The values of one program.
pub struct Values<'a> {
    pub program: &'a Program,
    pub strata: Strata,
    outlook: Outlook,
    columns: Columns,
    /// The rules that derive each predicate.
    derivers: Vec<Vec<&'a Rule>>,
    /// The first group of predicates whose columns are not yet complete.
    unsettled: u32,
    /// What is supposed of that group's columns while its loop is gone round.
    supposed: FxHashMap<Column, Rc<Set>>,
    /// By the address of the set, which columns share. Each keeps its set alive.
    outlines: RefCell<FxHashMap<*const Set, [Rc<Set>; 2]>>,
    sizes: Sizes,
    declared: OnceCell<DeclaredTypes<'a>>,
    unlisted_readers: FxHashMap<Column, Vec<TypeId>>,
}

impl Values<'_> {
    /// What the column holds in any model.
    pub fn column(&self, column: Column) -> Rc<Set> {
        let vocabulary = &self.program.vocabulary;
        self.columns.values(column, vocabulary, |stated| {
            if self.outlook == Outlook::Closed || stated.is_empty() {
                return Vec::new();
            }
            let readers = self.unlisted_readers.get(&column).into_iter().flatten().copied();
            let readers = readers.filter(|id| vocabulary.types[id.index()].members.overlaps(stated));
            self.declared.get_or_init(|| DeclaredTypes::of(vocabulary)).holding(stated).chain(readers).collect()
        })
    }

    /// The column's values in a few words: the declared type that they make up, or some of them.
    pub fn describe(&self, column: Column) -> String {
        let values = self.column(column);
        let is_same = |set: &Set| set.len() == values.len() && values.is_subset(set) && set.is_subset(&values);
        let mut types = self.program.vocabulary.types.iter();
        let same = types.find(|declared| declared.name.is_some() && is_same(&declared.members));
        same.and_then(|declared| declared.name.as_deref())
            .filter(|_| !values.is_empty())
            .map_or_else(|| values.sketch(5), str::to_owned)
    }

    /// The rules that can make the predicate true.
    pub fn derivers(&self, predicate: PredicateId) -> &[&Rule] {
        self.derivers.get(predicate.index()).map_or(&[], Vec::as_slice)
    }

    fn is_settled(&self, predicate: PredicateId) -> bool {
        self.strata.number(predicate) < self.unsettled
    }

    /// The column in few pieces, or nothing while it is still being worked out.
    fn outline(&self, column: Column) -> Option<Rc<Set>> {
        if !self.is_settled(column.0) {
            return self.supposed.get(&column).cloned();
        }
        let values = self.column(column);
        if outline::is_small(&values) {
            return Some(values);
        }
        let mut outlines = self.outlines.borrow_mut();
        let outlined = || [Rc::new(outline::of(&values).into_owned()), Rc::clone(&values)];
        Some(Rc::clone(&outlines.entry(Rc::as_ptr(&values)).or_insert_with(outlined)[0]))
    }
}
