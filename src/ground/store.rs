//! What grounding has made so far.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::Row;
use super::program::Program;
use super::relation::Relation;
use crate::program::{PredicateId, Set, TypeId, VariableId};
use crate::record::Record;
use crate::rules;
use crate::tuning::Tuning;
use crate::value::Value;

pub struct Store<'a> {
    pub program: &'a rules::Program,
    pub tuning: &'a Tuning,
    /// By predicate.
    pub relations: Vec<Relation>,
    /// Whether each predicate is in the recursive group in hand.
    pub is_recursive: Vec<bool>,
    /// Whether that group's atoms are still being found. No rule is written until they all are.
    pub is_growing: bool,
    pub output: Program,
    /// For each column that a difference reads, the integer variable for each value of the other arguments. Nothing
    /// where the values are so few that pairs cost less.
    pub integers: FxHashMap<Column, Option<FxHashMap<Row, usize>>>,
    pub record: &'a mut Record,
    /// How many totals have been given a memo.
    pub memos: usize,
}

/// A predicate, one of its arguments, and the type that the value there is read through.
pub type Column = (PredicateId, usize, TypeId);

impl<'a> Store<'a> {
    pub fn new(program: &'a rules::Program, tuning: &'a Tuning, record: &'a mut Record) -> Self {
        let predicates = &program.vocabulary.predicates;
        let relations = predicates.iter().enumerate().map(|(index, predicate)| match program.facts.get(index) {
            Some(facts) => Relation::of_facts(predicate.arity, &facts.rows),
            None => Relation::new(predicate.arity),
        });
        let (is_recursive, (is_growing, output, integers, memos)) = (vec![false; predicates.len()], Default::default());
        Self {
            program,
            tuning,
            relations: relations.collect(),
            is_recursive,
            is_growing,
            output,
            integers,
            record,
            memos,
        }
    }

    pub fn grows(&self, predicate: PredicateId) -> bool {
        self.is_growing && self.is_recursive[predicate.index()]
    }

    /// The variable that this one is a copy of, or else itself.
    pub fn original(&self, variable: VariableId) -> VariableId {
        VariableId::new(variable.index() % self.program.vocabulary.variables.len())
    }

    pub fn relation(&self, predicate: PredicateId) -> &Relation {
        &self.relations[predicate.index()]
    }

    /// Whether a complete relation has integer variables in this column. They are made when first asked for.
    pub fn has_integers(&mut self, column @ (predicate, position, of_type): Column) -> bool {
        let (relation, few) = (&self.relations[predicate.index()], self.tuning.pairwise);
        let (members, made) = (&self.program.vocabulary.types[of_type.index()].members, &mut self.output.integers);
        let numbers = self.integers.entry(column).or_insert_with(|| {
            let (mut numbers, start) = (FxHashMap::default(), made.len());
            for (row, &literal) in relation.rows.rows().zip(&relation.literals) {
                let Some(value) = row[position].as_integer().filter(|_| members.contains(&row[position])) else {
                    continue;
                };
                let key: Row = row[..position].iter().chain(&row[position + 1..]).cloned().collect();
                let number = *numbers.entry(key).or_insert(made.len());
                made.resize_with(made.len().max(number + 1), Vec::new);
                made[number].push((value.into(), literal));
            }
            let are_many = relation.open as u64 > few && made[start..].iter().any(|values| values.len() as u64 > few);
            made.truncate(if are_many { made.len() } else { start });
            made[start..].iter_mut().for_each(|values| values.sort_unstable());
            are_many.then_some(numbers)
        });
        numbers.is_some()
    }
}

/// Tests values against types. A hash table of a type's names is built when it is first needed.
pub struct Memberships<'a>(Vec<(&'a Set, OnceCell<FxHashSet<&'a Value>>)>);

impl<'a> Memberships<'a> {
    pub fn new(program: &'a rules::Program) -> Self {
        Self(program.vocabulary.types.iter().map(|known| (&known.members, OnceCell::new())).collect())
    }

    pub fn members(&self, of_type: TypeId) -> &'a Set {
        self.0[of_type.index()].0
    }

    pub fn has(&self, of_type: TypeId, value: &Value) -> bool {
        let (members, symbols) = &self.0[of_type.index()];
        match (value, members.ranges()) {
            (Value::Integer(number), [(low, high)]) => low <= number && number <= high,
            (Value::Integer(_), _) => members.contains(value),
            (Value::Name(_) | Value::Function(_), _) => {
                symbols.get_or_init(|| members.symbols().iter().collect()).contains(value)
                    || members.unlisted().contains(value)
                    || (!members.shapes().is_empty() && members.contains(value))
            }
        }
    }
}
