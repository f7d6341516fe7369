//! Names that are nearly a member of the expected type, or nearly a constant.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Linter;
use crate::analysis::values::Column;
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::program::{Atom, Claim, Formula, Head, Set, Term, Total, TypeId};
use crate::source::Span;
use crate::value::{Name, Value};

/// Looks at each stated name that no declared type has.
struct Proofreader<'l, 'a> {
    linter: &'l Linter<'a>,
    /// The types of the variables that stand in each column.
    expected: FxHashMap<Column, Vec<TypeId>>,
    /// The names in each type's members.
    names: Vec<OnceCell<Vec<Name>>>,
    declared: OnceCell<FxHashSet<Name>>,
    /// What each name was found to be a slip for, among some types.
    verdicts: FxHashMap<(Name, Vec<TypeId>), Option<String>>,
    found: Vec<(Span, Problem)>,
}

impl Linter<'_> {
    pub(super) fn names(&mut self) {
        let (program, types) = (self.program, &self.program.vocabulary.types);
        let mut expected = FxHashMap::<Column, Vec<TypeId>>::default();
        program.for_each_atom(&mut |atom, _| {
            for (position, term) in atom.arguments.iter().enumerate().filter(|(_, term)| term.value().is_none()) {
                expected.entry((atom.predicate, position)).or_default().extend(self.types_in(term));
            }
        });
        for id in program.predicate_ids() {
            let declared = program.vocabulary.predicate(id).input.iter().flat_map(|input| &input.types);
            declared
                .enumerate()
                .for_each(|(position, &of_type)| expected.entry((id, position)).or_default().push(of_type));
        }
        for of_column in expected.values_mut() {
            of_column.sort_unstable();
            of_column.dedup();
        }
        let (names, declared) = (vec![OnceCell::new(); types.len()], OnceCell::new());
        let mut reader =
            Proofreader { linter: self, expected, names, declared, verdicts: FxHashMap::default(), found: Vec::new() };
        reader.program();
        for (statement, problem) in reader.found {
            self.misspelt.insert(statement);
            self.problems.push(problem);
        }
    }

    fn types_in(&self, term: &Term) -> Vec<TypeId> {
        term.variables().into_iter().map(|variable| self.program.vocabulary.variable(variable).of_type).collect()
    }

    /// For an atom that can never hold: a name in it that is nearly one which its predicate is stated with.
    pub(super) fn with_spelling(&self, atom: &Atom, span: Span) -> Option<Problem> {
        atom.arguments.iter().enumerate().find_map(|(position, term)| {
            let (value, values) = (term.value()?, self.values.column((atom.predicate, position)));
            let name = value.as_name().filter(|_| !values.contains(value))?;
            let meant = self.speller.slip_for(name, 2, values.symbols().iter().filter_map(Value::as_name))?;
            let message = format!(
                "nothing states `{}` of `{}`",
                shortened(&self.program.vocabulary.predicate(atom.predicate).name),
                shortened(value)
            );
            let meant = self.program.name(meant).to_string();
            Some(Problem::new(Code::MisspeltName, self.place_of(name, span), message).suggest(Some(meant)))
        })
    }
}

impl Proofreader<'_, '_> {
    fn program(&mut self) {
        let program = self.linter.program;
        // The checker has held the facts of an input to its types.
        let is_unchecked = |(id, _): &(_, _)| program.vocabulary.predicate(*id).input.is_none();
        for (predicate, facts) in program.predicate_ids().zip(&program.facts).filter(is_unchecked) {
            for position in 0..program.vocabulary.predicate(predicate).arity {
                let types = self.expected.get(&(predicate, position)).cloned().unwrap_or_default();
                if !types.is_empty() || !program.constants.is_empty() {
                    facts
                        .rows
                        .column(position)
                        .zip(&facts.spans)
                        .for_each(|(value, &span)| self.value(value, &types, span, span));
                }
            }
        }
        for rule in &program.rules {
            match &rule.head {
                Head::Sentence(sentence) | Head::Require(sentence) => self.sentence(sentence, rule.span),
                Head::Maybe(atom, span) => self.atom(atom, *span, rule.span),
                Head::Count(count) => self.atom(&count.atom, count.atom_span, rule.span),
            }
            self.sentence(&rule.body, rule.span);
        }
        program.sentences_beside_rules().for_each(|(sentence, statement)| self.sentence(sentence, statement));
        program.descriptions.iter().for_each(|it| self.atom(&it.atom, it.span, it.span));
        for test in &program.tests {
            for (predicate, row) in &test.with {
                let arguments = row.iter().cloned().map(Term::Value).collect();
                self.atom(&Atom { predicate: *predicate, arguments }, test.span, test.span);
            }
        }
    }

    fn sentence(&mut self, sentence: &Formula, statement: Span) {
        sentence.for_each_literal(&mut |literal| {
            let (left, _, right) = match &literal.claim {
                Claim::Atom(atom) => return self.atom(atom, literal.span, statement),
                Claim::Comparison(comparison) => &**comparison,
                Claim::Measured(measured) => &measured.comparison,
            };
            for (side, other) in [(left, right), (right, left)] {
                let picked = literal.totals().iter().filter(|total| other.variable() == Some(total.result));
                let terms = picked.flat_map(Total::terms).chain([other]);
                let types: Vec<_> = terms.flat_map(|term| self.linter.types_in(term)).collect();
                self.term(side, &types, literal.span, statement);
            }
        });
    }

    fn atom(&mut self, atom: &Atom, span: Span, statement: Span) {
        for (position, term) in atom.arguments.iter().enumerate().filter(|(_, term)| term.variable().is_none()) {
            let types = self.expected.get(&(atom.predicate, position)).cloned().unwrap_or_default();
            self.term(term, &types, span, statement);
        }
    }

    fn term(&mut self, term: &Term, types: &[TypeId], span: Span, statement: Span) {
        term.walk(&mut |part| match part {
            Term::Value(value) => self.value(value, types, span, statement),
            Term::Function(name, _) => self.name(name, types, span, statement),
            Term::Variable(_) | Term::Arithmetic(..) | Term::Shifted(..) => {}
        });
    }

    fn value(&mut self, value: &Value, types: &[TypeId], span: Span, statement: Span) {
        names_in(value, &mut |name| self.name(name, types, span, statement));
    }

    fn name(&mut self, name: &Name, types: &[TypeId], span: Span, statement: Span) {
        let linter = self.linter;
        let (known, value) = (&linter.program.vocabulary.types, Value::Name(name.clone()));
        let declared = || {
            let mut declared = FxHashSet::default();
            known.iter().for_each(|known| names_in_set(&known.members, &mut |name| _ = declared.insert(name.clone())));
            declared
        };
        if linter.speller.is_spent()
            || types.iter().any(|id| known[id.index()].members.unlisted().contains(&value))
            || self.declared.get_or_init(declared).contains(name)
        {
            return;
        }
        let members = |id: &TypeId| {
            self.names[id.index()].get_or_init(|| {
                let mut names = indexmap::IndexSet::new();
                names_in_set(&linter.program.vocabulary.types[id.index()].members, &mut |name| {
                    _ = names.insert(name.clone())
                });
                names.into_iter().collect()
            })
        };
        let verdict = self.verdicts.entry((name.clone(), types.to_vec())).or_insert_with(|| {
            let constants = linter.program.constants.iter().map(|constant| &*constant.name);
            let member = linter.speller.slip_for(name, 2, types.iter().flat_map(members).map(|member| &**member));
            member.or_else(|| linter.speller.slip_for(name, usize::from(name.len() > 3), constants)).map(str::to_owned)
        });
        let Some(meant) = verdict.as_deref() else { return };
        let holder = types.iter().find(|id| members(id).iter().any(|member| **member == *meant));
        let place = linter.place_of(name, span);
        let message = match holder.and_then(|id| known[id.index()].name.as_ref()) {
            Some(of_type) => format!("`{}` is not in the type `{of_type}`", shortened(&value)),
            None if holder.is_some() => format!("`{}` is none of the values that can stand here", shortened(&value)),
            // No constant replaces a name in quotes.
            None if linter.program.text(place).starts_with('"') => return,
            None => format!("`{}` is not a declared constant, so it is just a name", shortened(name)),
        };
        let meant = if holder.is_some() { linter.program.name(meant).to_string() } else { meant.to_owned() };
        self.found.push((statement, Problem::new(Code::MisspeltName, place, message).suggest(Some(meant))));
    }
}

fn names_in(value: &Value, visit: &mut impl FnMut(&Name)) {
    match value {
        Value::Integer(_) => {}
        Value::Name(name) => visit(name),
        Value::Function(function) => {
            visit(function.name());
            function.arguments().iter().for_each(|argument| names_in(argument, visit));
        }
    }
}

fn names_in_set(set: &Set, visit: &mut impl FnMut(&Name)) {
    set.symbols().iter().for_each(|symbol| names_in(symbol, visit));
    for shape in set.shapes() {
        visit(&shape.name);
        shape.arguments.iter().for_each(|argument| names_in_set(argument, visit));
    }
}
