//! What grounding has made so far.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::exclusions::Exclusions;
use super::relation::Relation;
use super::rules::{Lit, Rules};
use crate::asp;
use crate::program::{PredicateId, Set, TypeId, VariableId};
use crate::record::Record;
use crate::translate::Thresholds;
use crate::value::Value;

pub struct Store<'a> {
    pub program: &'a asp::Program,
    pub thresholds: &'a Thresholds,
    /// By predicate, and after those the tables that grounding makes for itself.
    pub relations: Vec<Relation>,
    /// Whether each predicate is in the recursive group in hand.
    pub is_recursive: Vec<bool>,
    /// Whether that group's atoms are still being found. No rule is written until they all are.
    pub is_growing: bool,
    pub rules: Rules,
    pub exclusions: Exclusions,
    /// For literals that say what a total's value is, two that bracket it: one always holds, and both just there.
    pub brackets: FxHashMap<Lit, [Lit; 2]>,
    pub record: Record,
    /// How many totals have been given a memo.
    pub memos: usize,
}

impl Store<'_> {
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

    /// What is known of a body is known of its head, so long as that is its only rule.
    #[inline]
    pub fn pass_on(&mut self, atom: Lit, only_body: Option<&[Lit]>) {
        self.exclusions.pass_on(atom, only_body);
        if self.brackets.is_empty() {
            return;
        }
        match only_body.and_then(|body| self.brackets.get(body.first().filter(|_| body.len() == 1)?)) {
            Some(&bracket) => self.brackets.insert(atom, bracket),
            None => self.brackets.remove(&atom),
        };
    }

    pub fn add_relation(&mut self, relation: Relation) -> PredicateId {
        self.relations.push(relation);
        self.is_recursive.push(false);
        PredicateId::new(self.relations.len() - 1)
    }
}

/// Tests values against types. A hash table of a type's names is built when it is first needed.
pub struct Memberships<'a>(Vec<(&'a Set, OnceCell<FxHashSet<&'a Value>>)>);

impl<'a> Memberships<'a> {
    pub fn new(program: &'a asp::Program) -> Self {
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
