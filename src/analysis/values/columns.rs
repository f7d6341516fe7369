//! What facts and heads put in each argument of each predicate, gathered when it is first asked for.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::narrowing::Narrowing;
use crate::program::{Atom, Facts, PredicateId, Set, TypeId, Vocabulary};
use crate::value::Value;

/// A predicate, and the position of an argument.
pub type Column = (PredicateId, usize);

pub struct Columns {
    facts: Vec<Arc<Facts>>,
    sources: FxHashMap<Column, Sources>,
    values: RefCell<FxHashMap<Column, Rc<Set>>>,
    /// Many columns are just a type, and share one copy of it.
    unions: RefCell<FxHashMap<Vec<TypeId>, Rc<Set>>>,
}

#[derive(Default)]
struct Sources {
    types: Vec<TypeId>,
    values: Vec<Value>,
    sets: Vec<Set>,
}

impl Columns {
    pub fn new(facts: Vec<Arc<Facts>>) -> Self {
        Self { facts, sources: FxHashMap::default(), values: RefCell::default(), unions: RefCell::default() }
    }

    /// Adds an atom that is derived for the values that are left to its variables.
    pub fn add(&mut self, atom: &Atom, narrowing: &Narrowing<'_>) {
        for (position, term) in atom.arguments.iter().enumerate() {
            let sources = self.sources_of((atom.predicate, position));
            match (term.value(), term.variable().filter(|&variable| !narrowing.is_narrowed(variable))) {
                (Some(value), _) => sources.values.push(value.clone()),
                (_, Some(variable)) => sources.types.push(narrowing.vocabulary.variable(variable).of_type),
                (None, None) => sources.sets.push(narrowing.image(term).into_owned()),
            }
        }
    }

    pub fn add_type(&mut self, column: Column, of_type: TypeId) {
        self.sources_of(column).types.push(of_type);
    }

    fn sources_of(&mut self, column: Column) -> &mut Sources {
        self.values.get_mut().remove(&column);
        self.sources.entry(column).or_default()
    }

    /// `widen` gives the types that the values which are stated outright stand for.
    pub fn values(&self, column: Column, vocabulary: &Vocabulary, widen: impl FnOnce(&Set) -> Vec<TypeId>) -> Rc<Set> {
        if let Some(known) = self.values.borrow().get(&column) {
            return Rc::clone(known);
        }
        let none = Sources::default();
        let sources = self.sources.get(&column).unwrap_or(&none);
        let facts = self.facts.get(column.0.index()).into_iter().flat_map(|facts| facts.rows.column(column.1));
        // Sorting names is slow, and a column repeats them.
        let mut seen = FxHashSet::default();
        let distinct = facts.chain(&sources.values).filter(|&value| value.as_integer().is_some() || seen.insert(value));
        let stated = Set::of(distinct.cloned());
        let mut types = widen(&stated);
        types.extend(&sources.types);
        let whole = self.union(types, vocabulary);
        let values = if whole.is_empty() && sources.sets.is_empty() {
            Rc::new(stated)
        } else if sources.sets.iter().chain([&stated]).all(|set| set.is_subset(&whole)) {
            whole
        } else {
            Rc::new(Set::union(sources.sets.iter().chain([&stated, &*whole])))
        };
        self.values.borrow_mut().insert(column, Rc::clone(&values));
        values
    }

    fn union(&self, mut types: Vec<TypeId>, vocabulary: &Vocabulary) -> Rc<Set> {
        types.sort_unstable();
        types.dedup();
        let gather = |types: &Vec<TypeId>| Set::union(types.iter().map(|id| &vocabulary.types[id.index()].members));
        Rc::clone(self.unions.borrow_mut().entry(types).or_insert_with_key(|types| Rc::new(gather(types))))
    }
}
