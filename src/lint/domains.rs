//! Infers the values that each argument of each predicate can take.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::narrowing::Narrowing;
use crate::program::dependencies::Strata;
use crate::program::{PredicateId, Program, Set, TypeId};
use crate::value::Value;

/// A type with more members is searched, which costs less than indexing it.
const MOST_INDEXED: usize = 1000;

pub type Column = (PredicateId, usize);

pub struct Domains<'a> {
    pub program: &'a Program,
    /// Where each predicate's columns start.
    starts: Vec<usize>,
    sources: FxHashMap<Column, Sources>,
    values: Vec<OnceCell<Rc<Set>>>,
    declared: OnceCell<DeclaredTypes<'a>>,
}

/// Finds the declared types that hold given values, without trying each type for each column.
#[derive(Default)]
struct DeclaredTypes<'a> {
    by_symbol: FxHashMap<&'a Value, SmallVec<[TypeId; 2]>>,
    /// Those that are large, or have members that are not listed.
    searched: Vec<(TypeId, &'a Set)>,
}

impl<'a> DeclaredTypes<'a> {
    fn of(program: &'a Program) -> Self {
        let mut declared = Self::default();
        for (number, known) in program.vocabulary.types.iter().enumerate().filter(|(_, known)| known.name.is_some()) {
            let (id, members) = (TypeId::new(number), &known.members);
            if members.pieces() > members.symbols().len() || members.pieces() > MOST_INDEXED {
                declared.searched.push((id, members));
            } else {
                members.symbols().iter().for_each(|symbol| declared.by_symbol.entry(symbol).or_default().push(id));
            }
        }
        declared
    }

    fn holding(&self, stated: &Set) -> impl Iterator<Item = TypeId> {
        let listed = stated.symbols().iter().filter_map(|symbol| self.by_symbol.get(symbol)).flatten().copied();
        listed.chain(self.searched.iter().filter(|(_, members)| members.overlaps(stated)).map(|(id, _)| *id))
    }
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
        let values = vec![OnceCell::new(); columns];
        let mut domains = Self { program, starts, sources: FxHashMap::default(), values, declared: OnceCell::new() };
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
                whole.extend(self.declared.get_or_init(|| DeclaredTypes::of(self.program)).holding(&stated));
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
