//! Names that are nearly a member of the expected type, or nearly a constant.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Linter;
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::program::{Atom, Set, Term, TypeId};
use crate::source::Span;
use crate::value::{Name, Value};
use crate::values::Column;

/// Looks at each stated name that no declared type has.
struct Proofreader<'l, 'a> {
    linter: &'l Linter<'a>,
    /// The types of the variables that stand in each column.
    expected: FxHashMap<Column, Vec<TypeId>>,
    /// The names in each type's members.
    names: Vec<OnceCell<Vec<Name>>>,
    declared: FxHashSet<Name>,
    /// What each name was found to be a slip for, among some types.
    verdicts: FxHashMap<(Name, Vec<TypeId>), Option<String>>,
    found: Vec<(Span, Problem)>,
}

impl Linter<'_> {
    pub(super) fn names(&mut self) {
        let (program, types) = (self.program, &self.program.vocabulary.types);
        let mut expected = FxHashMap::<Column, Vec<TypeId>>::default();
        for rule in &program.rules {
            rule.for_each_atom(&mut |atom, _| {
                for (position, term) in atom.arguments.iter().enumerate().filter(|(_, term)| term.value().is_none()) {
                    expected.entry((atom.predicate, position)).or_default().extend(self.types_in(term));
                }
            });
        }
        for of_column in expected.values_mut() {
            of_column.sort_unstable();
            of_column.dedup();
        }
        let mut declared = FxHashSet::default();
        types.iter().for_each(|known| names_in_set(&known.members, &mut |name| _ = declared.insert(name.clone())));
        let names = vec![OnceCell::new(); types.len()];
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
                shortened(name)
            );
            Some(Problem::new(Code::MisspeltName, self.place_of(name, span), message).suggest(Some(meant)))
        })
    }
}

impl Proofreader<'_, '_> {
    fn program(&mut self) {
        let program = self.linter.program;
        for (predicate, facts) in program.predicate_ids().zip(&program.facts) {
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
            rule.for_each_atom(&mut |atom, span| {
                for (position, term) in atom.arguments.iter().enumerate() {
                    let types = self.expected.get(&(atom.predicate, position)).cloned().unwrap_or_default();
                    self.term(term, &types, span, rule.span);
                }
            });
            rule.body.for_each_literal(&mut |literal| {
                if let Some((left, _, right)) = literal.compared() {
                    self.term(left, &self.linter.types_in(right), literal.span, rule.span);
                    self.term(right, &self.linter.types_in(left), literal.span, rule.span);
                }
            });
        }
    }

    fn term(&mut self, term: &Term, types: &[TypeId], span: Span, statement: Span) {
        term.walk(&mut |part| match part {
            Term::Value(value) => self.value(value, types, span, statement),
            Term::Function(name, _) => self.name(name, types, span, statement),
            _ => {}
        });
    }

    fn value(&mut self, value: &Value, types: &[TypeId], span: Span, statement: Span) {
        names_in(value, &mut |name| self.name(name, types, span, statement));
    }

    fn name(&mut self, name: &Name, types: &[TypeId], span: Span, statement: Span) {
        let linter = self.linter;
        if self.declared.contains(name) || linter.speller.is_spent() {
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
        let message = match holder.and_then(|id| linter.program.vocabulary.types[id.index()].name.as_ref()) {
            Some(of_type) => format!("`{}` is not in the type `{of_type}`", shortened(name)),
            None => format!("`{}` is not a declared constant, so it is just a name", shortened(name)),
        };
        self.found.push((
            statement,
            Problem::new(Code::MisspeltName, linter.place_of(name, span), message).suggest(Some(meant)),
        ));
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
