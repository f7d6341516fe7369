//! The values that each argument of each predicate can take, worked out when first asked for.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::World;
use crate::asp::{Program, Rule};
use crate::program::{Facts, PredicateId, Set, Term, TypeId, Vocabulary};

type Column = (PredicateId, usize);

pub struct Columns<'a> {
    world: World<'a>,
    facts: Vec<Arc<Facts>>,
    /// What heads put in each column.
    sources: FxHashMap<Column, Sources>,
    values: FxHashMap<Column, Rc<Set>>,
    within: FxHashMap<(Column, TypeId), bool>,
}

#[derive(Default)]
struct Sources {
    types: Vec<TypeId>,
    terms: Vec<Term>,
}

impl<'a> Columns<'a> {
    pub fn new(program: &Program, world: World<'a>) -> Self {
        let (sources, values, within) = Default::default();
        let mut columns = Self { world, facts: program.facts.clone(), sources, values, within };
        program.rules.iter().for_each(|rule| columns.add(rule, &program.vocabulary));
        columns
    }

    /// All of a predicate's rules are added before it is asked about.
    pub fn add(&mut self, rule: &Rule, vocabulary: &Vocabulary) {
        for atom in rule.head.atoms() {
            for (position, argument) in atom.arguments.iter().enumerate() {
                let sources = self.sources.entry((atom.predicate, position)).or_default();
                match argument.variable() {
                    Some(variable) => sources.types.push(vocabulary.variable(variable).of_type),
                    None => sources.terms.push(argument.clone()),
                }
            }
        }
    }

    pub fn add_type(&mut self, predicate: PredicateId, of_type: TypeId) {
        self.sources.entry((predicate, 0)).or_default().types.push(of_type);
    }

    /// At least the values that the program itself can put in the column.
    pub fn values(&mut self, column: Column, vocabulary: &Vocabulary) -> Rc<Set> {
        if let Some(known) = self.values.get(&column) {
            return Rc::clone(known);
        }
        let decided = match self.world {
            World::Closed(decided) => decided.get(column.0.index()).and_then(Option::as_ref),
            World::Open => None,
        };
        let rows = decided.or(self.facts.get(column.0.index()).map(|facts| &facts.rows));
        let Sources { mut types, terms } = self.sources.remove(&column).unwrap_or_default();
        types.sort_unstable();
        types.dedup();
        let given = rows.into_iter().flat_map(|rows| rows.column(column.1)).chain(terms.iter().filter_map(Term::value));
        let mut sets = vec![Set::of(given.cloned())];
        sets.extend(terms.iter().filter(|term| term.value().is_none()).map(|term| vocabulary.image(term)));
        let values = Rc::new(Set::union(types.iter().map(|id| &vocabulary.types[id.index()].members).chain(&sets)));
        self.values.insert(column, Rc::clone(&values));
        values
    }

    /// Whether the column can hold nothing outside the type, whatever facts may be added.
    pub fn is_within(&mut self, column: Column, of_type: TypeId, vocabulary: &Vocabulary) -> bool {
        if matches!(self.world, World::Open) && column.0.index() < self.facts.len() {
            return false;
        }
        if let Some(&known) = self.within.get(&(column, of_type)) {
            return known;
        }
        let within = self.values(column, vocabulary).is_subset(&vocabulary.types[of_type.index()].members);
        self.within.insert((column, of_type), within);
        within
    }
}
