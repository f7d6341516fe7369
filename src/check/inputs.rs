//! Inputs: predicates that are given, by facts that must fit their types.

use std::sync::Arc;

use super::{Checked, Checker, Role};
use crate::diagnostic::words::counted;
use crate::diagnostic::{Code, Problem};
use crate::program::display::Wording;
use crate::program::{Input, PredicateId, Rule};
use crate::sheet::Argument;
use crate::source::Span;
use crate::syntax::ast::{self, Statement, StatementKind};

impl Checker {
    pub(super) fn inputs(&mut self, declarations: &[&Statement]) {
        for statement in declarations {
            if let StatementKind::Input(input) = &statement.kind {
                self.has_gaps |= self.attempt(|checker| checker.input(statement.span, input)).is_none();
            }
        }
    }

    fn input(&mut self, span: Span, input: &ast::Input) -> Checked<()> {
        self.addition(span, "an input")?;
        let predicate = self.predicate(&input.predicate, input.types.len(), Role::Definition);
        let types = input.types.iter().map(|word| self.type_named(word)).collect::<Checked<Vec<_>>>()?;
        let declared = &mut self.program.vocabulary.predicates[predicate.index()].input;
        let first = declared.get_or_insert_with(|| Arc::new(Input { span, types: types.clone() }));
        if let Some((word, _)) =
            input.types.iter().zip(types.iter().zip(&first.types)).find(|(_, (own, other))| own != other)
        {
            let message = format!("the input `{}` has another type here than before", input.predicate.name);
            return Err(Problem::new(Code::ConflictingTypes, word.span, message)
                .related(first.span, "first declared here")
                .help("give it the same types in each statement")
                .into());
        }
        let Some(columns) = &input.columns else { return Ok(()) };
        if columns.columns.len() != types.len() {
            let (arguments, given) = (counted(types.len(), "argument"), counted(columns.columns.len(), "column"));
            let message = format!("`{}` has {arguments}, and is given {given}", input.predicate.name);
            return Err(Problem::new(Code::UnknownColumn, columns.span, message)
                .help("name one column for each type")
                .into());
        }
        let (sheet, mut found) = (self.table_named(&columns.table)?, Vec::new());
        let declared = types.iter().map(|of_type| &self.program.vocabulary.types[of_type.index()]);
        let arguments = columns.columns.iter().zip(declared).map(|(column, declared)| Argument {
            column,
            type_name: declared.name.as_deref().unwrap_or_default(),
            members: &declared.members,
        });
        let arguments: Vec<_> = arguments.collect();
        let facts = Arc::make_mut(&mut self.program.facts[predicate.index()]);
        self.sheets[sheet].facts(&arguments, &mut found, |row, span| {
            facts.push(row.iter().map(|value| self.constants.shadow(value)), span)
        });
        self.report(found);
        Ok(())
    }

    /// Lists what a statement without a body says of inputs, as facts. Returns what is left of it.
    pub(super) fn without_inputs(&mut self, rule: Rule) -> Checked<Option<Rule>> {
        let derived_input = |checker: &Self, rule: &Rule| {
            let mut found: Option<(PredicateId, Span, Span)> = None;
            rule.head.for_each_derived(&mut |atom, span| {
                let input = checker.program.vocabulary.predicate(atom.predicate).input.as_ref();
                found = found.or(input.map(|input| (atom.predicate, span, input.span)));
            });
            found
        };
        if derived_input(self, &rule).is_none() {
            return Ok(Some(rule));
        }
        let is_input: Vec<_> =
            self.program.vocabulary.predicates.iter().map(|predicate| predicate.input.is_some()).collect();
        let rest = self.program.list_statement(rule, &|predicate| is_input[predicate.index()])?;
        let Some((predicate, span, declaration)) = rest.as_ref().and_then(|rest| derived_input(self, rest)) else {
            return Ok(rest);
        };
        let vocabulary = &self.program.vocabulary;
        let message =
            format!("`{}` is an input, so no rule or choice may derive it", vocabulary.predicate(predicate).name);
        Err(Problem::new(Code::DerivedInput, span, message)
            .related(
                declaration,
                format!("`{}` is declared an input here", Wording::new(vocabulary).signature(predicate)),
            )
            .help("state it as a fact; or derive another predicate, both from the input and by this rule")
            .into())
    }
}
