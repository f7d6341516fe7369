//! The values of the columns of a program that is being lowered, helpers included.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::analysis::values::{self, Column, Narrowing};
use crate::program::{PredicateId, Set, TypeId, Vocabulary};
use crate::rules::{Program, Rule};

pub struct Columns {
    columns: values::Columns,
    /// How many predicates, from the first, may be given more facts.
    open: usize,
    within: FxHashMap<(Column, TypeId), bool>,
}

impl Columns {
    pub fn new(program: &Program) -> Self {
        let open = program.facts.len();
        let mut columns =
            Self { columns: values::Columns::new(program.facts.clone()), open, within: FxHashMap::default() };
        program.rules.iter().for_each(|rule| columns.add(rule, &program.vocabulary));
        columns
    }

    /// All of a predicate's rules are added before it is asked about.
    pub fn add(&mut self, rule: &Rule, vocabulary: &Vocabulary) {
        rule.head.atoms().for_each(|atom| self.columns.add(atom, &Narrowing::new(vocabulary)));
    }

    pub fn add_type(&mut self, predicate: PredicateId, of_type: TypeId) {
        self.columns.add_type((predicate, 0), of_type);
    }

    /// At least the values that the program itself can put in the column.
    pub fn values(&self, column: Column, vocabulary: &Vocabulary) -> Rc<Set> {
        self.columns.values(column, vocabulary, |_| Vec::new())
    }

    /// Whether the column can hold nothing outside the type, whatever facts may be added. A file with unlisted types
    /// takes none.
    pub fn is_within(&mut self, column: Column, of_type: TypeId, vocabulary: &Vocabulary) -> bool {
        let values = || self.columns.values(column, vocabulary, |_| Vec::new());
        let is_within = || values().is_subset(&vocabulary.types[of_type.index()].members);
        (column.0.index() >= self.open || vocabulary.types[of_type.index()].is_unlisted)
            && *self.within.entry((column, of_type)).or_insert_with(is_within)
    }
}
