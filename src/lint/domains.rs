//! Infers the values that each argument of each predicate can take.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::narrowing::Narrowing;
use crate::program::dependencies::Strata;
use crate::program::{PredicateId, Program, Set, TypeId};
use crate::value::Value;

pub type Column = (PredicateId, usize);

pub struct Domains<'a> {
    pub program: &'a Program,
    /// Where each predicate's columns start.
    starts: Vec<usize>,
    sources: FxHashMap<Column, Sources>,
    values: Vec<OnceCell<Rc<Set>>>,
}

/// What heads put in a column.
#[derive(Default)]
struct Sources {
    types: Vec<TypeId>,
    values: Vec<Value>,
    sets: Vec<Set>,
}

impl<'a> Domains<'a> {
    /// A head's variables are narrowed by its body, except by atoms that depend on the head.
    pub fn infer(program: &'a Program, strata: &Strata) -> Self {
        let (mut starts, mut columns) = (Vec::new(), 0);
        for predicate in &program.vocabulary.predicates {
            starts.push(columns);
            columns += predicate.arity;
        }
        let mut domains =
            Self { program, starts, sources: FxHashMap::default(), values: vec![OnceCell::new(); columns] };
        let mut rules: Vec<_> = program.rules.iter().filter_map(|rule| Some((strata.of_rule(rule)?, rule))).collect();
        rules.sort_by_key(|(group, _)| *group);
        for (group, rule) in rules {
            let mut narrowing = Narrowing::new(&program.vocabulary);
            for literal in rule.body.conditions().iter().filter_map(|condition| condition.literal()) {
                if literal.atom().is_none_or(|atom| strata.number(atom.predicate) < group) {
                    narrowing.assume(literal, &domains);
                }
            }
            rule.head.for_each_derived(&mut |atom, _| {
                for (position, term) in atom.arguments.iter().enumerate() {
                    let sources = domains.sources.entry((atom.predicate, position)).or_default();
                    match (term.value(), term.variable().filter(|&variable| !narrowing.is_narrowed(variable))) {
                        (Some(value), _) => sources.values.push(value.clone()),
                        (_, Some(variable)) => sources.types.push(program.vocabulary.variable(variable).of_type),
                        _ => sources.sets.push(narrowing.image(term).into_owned()),
                    }
                }
            });
        }
        domains
    }

    /// At least the values that the column holds in any model. A value that is stated outright stands for each
    /// declared type that has it: the facts of another case could be about that type's other members.
    pub fn values(&self, column: Column) -> &Rc<Set> {
        self.values[self.starts[column.0.index()] + column.1].get_or_init(|| {
            let (types, none) = (&self.program.vocabulary.types, Sources::default());
            let sources = self.sources.get(&column).unwrap_or(&none);
            let stated =
                Set::of(self.program.facts[column.0.index()].rows.column(column.1).chain(&sources.values).cloned());
            let mut whole = sources.types.clone();
            if !stated.is_empty() {
                let is_akin =
                    |id: &TypeId| types[id.index()].name.is_some() && types[id.index()].members.overlaps(&stated);
                whole.extend((0..types.len()).map(TypeId::new).filter(is_akin));
            }
            whole.sort_unstable();
            whole.dedup();
            Rc::new(Set::union(whole.iter().map(|id| &types[id.index()].members).chain(&sources.sets).chain([&stated])))
        })
    }

    /// The column's values in a few words: the declared type that they make up, or some of them.
    pub fn describe(&self, column: Column) -> String {
        let values = self.values(column);
        let mut types = self.program.vocabulary.types.iter();
        let same = types.find(|declared| {
            declared.name.is_some() && declared.members.len() == values.len() && values.is_subset(&declared.members)
        });
        same.and_then(|declared| declared.name.as_deref())
            .filter(|_| !values.is_empty())
            .map_or_else(|| values.sketch(5), str::to_owned)
    }
}
