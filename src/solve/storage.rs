//! How predicates are stored in the engine.
//!
//! Its index hashes a key's last variable into bits that are never looked at, so an index on an argument with
//! many values takes quadratic time to build. Such an argument is stored twice: the copy comes last in every key.

use rustc_hash::FxHashMap;

use crate::asp::{Head, Literal, Program, Rule, Sign};
use crate::program::{Atom, PredicateId, Relation, Table, Term, VariableId, Vocabulary};
use crate::translate::{Thresholds, tally};
use crate::value::Value;

/// For each predicate that has copies: the predicate that it is stored as, and the columns that are copied.
pub struct Storage(FxHashMap<PredicateId, (PredicateId, Vec<usize>)>);

impl Storage {
    pub fn new(program: &mut Program, decided: &[Option<Table>], thresholds: &Thresholds) -> Self {
        let mut wide = std::collections::BTreeMap::<PredicateId, Vec<usize>>::new();
        for atom in program.rules.iter().flat_map(Rule::body_atoms) {
            let rows = decided
                .get(atom.predicate.index())
                .and_then(Option::as_ref)
                .map_or(u64::MAX, |table| table.len() as u64);
            // An atom with one variable is scanned or looked up, and needs no index.
            if rows > thresholds.index_keys && atom.variables().len() > 1 {
                let values = |term: &Term| program.vocabulary.combinations(&term.variables());
                let columns =
                    (0..atom.arguments.len()).filter(|&column| values(&atom.arguments[column]) > thresholds.index_keys);
                columns.for_each(|column| wide.entry(atom.predicate).or_default().push(column));
            }
        }
        let stored = wide.into_iter().map(|(predicate, mut columns)| {
            tally("copied column");
            columns.sort_unstable();
            columns.dedup();
            let arity = program.vocabulary.predicate(predicate).arity + columns.len();
            (predicate, (program.helper("stored", arity), columns))
        });
        Self(stored.collect())
    }

    /// Its own arguments come first.
    pub fn predicate(&self, predicate: PredicateId) -> PredicateId {
        self.0.get(&predicate).map_or(predicate, |(stored, _)| *stored)
    }

    fn copied(&self, predicate: PredicateId) -> &[usize] {
        self.0.get(&predicate).map_or(&[], |(_, columns)| columns)
    }

    pub fn row<'a>(&'a self, predicate: PredicateId, row: &'a [Value]) -> impl Iterator<Item = &'a Value> {
        row.iter().chain(self.copied(predicate).iter().map(|&column| &row[column]))
    }

    pub fn rule(&self, rule: &Rule, vocabulary: &mut Vocabulary) -> Rule {
        let mut rule = rule.clone();
        match &mut rule.head {
            Head::Atom(atom) | Head::Choice(atom) => self.extend(atom, &|variable| variable),
            Head::Disjunction(elements) => elements.iter_mut().for_each(|element| {
                self.extend(&mut element.atom, &|variable| variable);
                element.locals.extend(self.conjunction(&mut element.condition, None, vocabulary));
            }),
            Head::Members(..) | Head::Never => {}
        }
        self.conjunction(&mut rule.body, None, vocabulary);
        rule
    }

    /// Returns the new variables. `counted` is a count's atom, which is joined with its condition.
    fn conjunction(
        &self,
        literals: &mut Vec<Literal>,
        counted: Option<&mut Atom>,
        vocabulary: &mut Vocabulary,
    ) -> Vec<VariableId> {
        let mut twins = indexmap::IndexMap::new();
        let mut joined = |atom: &mut Atom, vocabulary: &mut Vocabulary| {
            let copied = self.copied(atom.predicate).iter().map(|&column| &atom.arguments[column]);
            for variable in Term::variables_of(copied) {
                let original = vocabulary.variable(variable).clone();
                twins
                    .entry(variable)
                    .or_insert_with(|| vocabulary.add_variable(original.name, original.of_type, original.span));
            }
            self.extend(atom, &|variable| twins[&variable]);
        };
        counted.into_iter().for_each(|atom| joined(atom, vocabulary));
        for literal in literals.iter_mut() {
            match literal {
                Literal::Atom(Sign::Positive, atom) => joined(atom, vocabulary),
                Literal::Atom(_, atom) => self.extend(atom, &|variable| variable),
                Literal::Every(element) => self.extend(&mut element.atom, &|variable| variable),
                Literal::Count(count) => {
                    let element = &mut count.element;
                    element.locals.extend(self.conjunction(
                        &mut element.condition,
                        Some(&mut element.atom),
                        vocabulary,
                    ));
                }
                _ => {}
            }
        }
        literals.extend(
            twins
                .iter()
                .map(|(&one, &twin)| Literal::Compare(Term::Variable(twin), Relation::Equal, Term::Variable(one))),
        );
        twins.into_values().collect()
    }

    fn extend(&self, atom: &mut Atom, twin: &dyn Fn(VariableId) -> VariableId) {
        for &column in self.copied(atom.predicate) {
            atom.arguments.push(atom.arguments[column].substituted(&|variable| Term::Variable(twin(variable))));
        }
        atom.predicate = self.predicate(atom.predicate);
    }
}
