//! Narrows rules to the arguments that a question can come to ask about.
//!
//! To explain `needs(a, z)` through `needs(A, C) if needs(A, B) and uses(B, C)`, only the atoms with `a` in front
//! matter. Such values are followed from heads to bodies, and become the types of the heads' variables. No rule gains
//! a condition, so no step shows it.

use std::collections::BTreeSet;

use super::relevance::guessed;
use crate::evaluate::RuleBase;
use crate::program::{Atom, Definition, Formula, GroundAtom, Head, Program, Rule, Set, Term, Type, VariableId};
use crate::value::Value;

/// An argument with more values than this is left whole.
const MOST_VALUES: usize = 64;

/// The values that are asked about at one argument, or nothing for all.
type Column = Option<BTreeSet<Value>>;

struct Asked {
    /// By predicate. Nothing where none of its atoms is asked about.
    columns: Vec<Option<Vec<Column>>>,
    /// The predicates whose columns have grown.
    pending: BTreeSet<usize>,
}

/// A program with as many models, which agree with the given one's on all that bears on the atom.
pub fn focused(program: &Program, (predicate, row): &GroundAtom) -> Program {
    let mut asked = Asked { columns: vec![None; program.facts.len()], pending: BTreeSet::new() };
    asked.add(&Atom { predicate: *predicate, arguments: row.iter().cloned().map(Term::Value).collect() }, &[]);
    // What can choose, or rule a model out, is needed whole.
    let guessed = guessed(&RuleBase::new(program));
    let mut readers = vec![Vec::new(); program.facts.len()];
    for rule in &program.rules {
        match plain_head(rule).filter(|head| !guessed.contains(&head.predicate)) {
            Some(head) => readers[head.predicate.index()].push((head, &rule.body)),
            None => rule.for_each_atom(&mut |atom, _| asked.add(atom, &[])),
        }
    }
    for description in &program.descriptions {
        readers[description.atom.predicate.index()].push((&description.atom, &description.condition));
    }
    let totals = program.objectives.iter().flat_map(|objective| &objective.parts);
    totals.for_each(|(_, total)| asked.add_all(&total.condition, &[]));
    while let Some(predicate) = asked.pending.pop_first() {
        for (head, body) in &readers[predicate] {
            let known = asked.known(head);
            asked.add_all(body, &known);
        }
    }

    let mut focused = program.clone();
    let heads = program.rules.iter().filter_map(plain_head).filter(|head| !guessed.contains(&head.predicate));
    for (variable, values) in heads.flat_map(|head| asked.known(head)) {
        let old = program.vocabulary.type_of(variable);
        let members = Set::of(values.into_iter().filter(|value| old.members.contains(value)));
        // An empty type would hide the rule, and with it the reason why it does not apply.
        if !members.is_empty() && members.len() < old.members.len() {
            let (name, statement) = (old.name.clone(), old.statement);
            let new = Type { name, statement, members, definition: Definition::Listed, is_unlisted: false };
            focused.vocabulary.variables[variable.index()].of_type = focused.vocabulary.add_type(new);
        }
    }
    focused
}

fn plain_head(rule: &Rule) -> Option<&Atom> {
    let Head::Sentence(Formula::Literal(literal)) = &rule.head else { return None };
    literal.positive_atom()
}

impl Asked {
    /// The head's variables that take only some values.
    fn known(&self, head: &Atom) -> Vec<(VariableId, BTreeSet<Value>)> {
        let columns = self.columns[head.predicate.index()].iter().flatten().zip(&head.arguments);
        let mut known: Vec<_> =
            columns.filter_map(|(column, term)| Some((term.variable()?, column.clone()?))).collect();
        known.sort_by_key(|(variable, _)| *variable);
        known.dedup_by_key(|(variable, _)| *variable);
        known
    }

    fn add_all(&mut self, formula: &Formula, known: &[(VariableId, BTreeSet<Value>)]) {
        formula.for_each_literal(&mut |literal| {
            if let Some(atom) = literal.atom() {
                self.add(atom, known);
            }
        });
    }

    fn add(&mut self, atom: &Atom, known: &[(VariableId, BTreeSet<Value>)]) {
        let columns = &mut self.columns[atom.predicate.index()];
        let mut has_grown = columns.is_none();
        let columns = columns.get_or_insert_with(|| vec![Some(BTreeSet::new()); atom.arguments.len()]);
        for (column, term) in columns.iter_mut().zip(&atom.arguments) {
            let Some(values) = column else { continue };
            let (before, of_variable) = (values.len(), known.iter().find(|(id, _)| term.variable() == Some(*id)));
            values.extend(term.value().into_iter().chain(of_variable.into_iter().flat_map(|(_, own)| own)).cloned());
            if values.len() > MOST_VALUES || (term.value().is_none() && of_variable.is_none()) {
                *column = None;
            }
            has_grown |= column.as_ref().is_none_or(|values| values.len() > before);
        }
        if has_grown {
            self.pending.insert(atom.predicate.index());
        }
    }
}
