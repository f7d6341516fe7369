//! Tests and descriptions. They change no model, so they bring in no predicate.

use super::occurrences::{Occurrences, Scope};
use super::rules::Side;
use super::terms::{Place, Within};
use super::{Checked, Checker, Refusal, Role};
use crate::analysis::binding::{Variables, provide};
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_LISTED;
use crate::program::display::Wording;
use crate::program::{Description, Formula, GroundAtom, Phrase, Test};
use crate::source::Span;
use crate::syntax::ast::{self, Statement, StatementKind};

impl Checker {
    pub(super) fn remark(&mut self, statement: &Statement) -> Checked<()> {
        if let StatementKind::Test(test) = &statement.kind {
            self.test(statement.span, test)
        } else if let StatementKind::Description(description) = &statement.kind {
            self.description(statement.span, description)
        } else {
            Ok(())
        }
    }

    fn test(&mut self, span: Span, test: &ast::Test) -> Checked<()> {
        self.addition(span, "a test")?;
        let mut with = Vec::new();
        for atom in &test.with {
            let (predicate, row) = self.ground_atom(atom)?;
            self.where_facts_are_the_programs(|checker| checker.program.check_fit(predicate, &row, atom.span))?;
            with.push((predicate, row));
        }
        let mut without = Vec::new();
        for atom in &test.without {
            let fact = self.ground_atom(atom)?;
            self.where_facts_are_the_programs(|checker| checker.check_withdrawable(&fact, atom.span))?;
            without.push(fact);
        }
        let expected = test.expected.as_ref().map(|sentence| self.expectation(sentence)).transpose()?;
        self.program.tests.push(Test { span, name: test.name.text.clone(), with, without, expected });
        Ok(())
    }

    /// A test that no longer fits other data must not stop that data from being solved. It is refused when it is run.
    fn where_facts_are_the_programs(&self, check: impl FnOnce(&Self) -> Result<(), Problem>) -> Checked<()> {
        let is_changed = self.program.options.iter().any(|option| option != "--strict");
        if self.has_gaps || is_changed { Ok(()) } else { Ok(check(self)?) }
    }

    fn check_withdrawable(&self, fact: &GroundAtom, span: Span) -> Result<(), Problem> {
        if self.program.has_fact(fact) {
            Ok(())
        } else {
            self.program.changed(&[], std::slice::from_ref(fact), span).map(drop)
        }
    }

    fn expectation(&mut self, sentence: &ast::Sentence) -> Checked<Formula> {
        let occurrences = Occurrences::of_sentence(sentence);
        occurrences.atoms.iter().try_for_each(|atom| self.require_known(&atom.predicate, atom.arguments.len()))?;
        self.resolve(&occurrences, None)?;
        if let Some(&free) = self.scopes.fixed.first() {
            let (vocabulary, wording) = (&self.program.vocabulary, Wording::new(&self.program.vocabulary));
            let (name, of_type) = (wording.variable(free), wording.type_name(free));
            let message = format!("a test cannot leave `{name}` open");
            return Err(Problem::new(Code::MisplacedVariable, vocabulary.variable(free).span, message)
                .help(format!("say which is meant: `every {of_type} {name}` or `some {of_type} {name}`"))
                .into());
        }
        self.closed_sentence(sentence, Side::Body, Scope::Body)
    }

    fn description(&mut self, span: Span, description: &ast::Description) -> Checked<()> {
        self.addition(span, "a description")?;
        let occurrences = Occurrences::of_description(description);
        for atom in &occurrences.atoms {
            if let Err(Refusal(problem)) = self.require_known(&atom.predicate, atom.arguments.len()) {
                let unused =
                    |problem: Problem| problem.recoded(Code::UndefinedPredicate, ", so this description is never used");
                self.warnings.extend(problem.map(unused));
                return Ok(());
            }
        }
        self.resolve(&occurrences, None)?;
        let place = &mut Place::new(Within::Description);
        let atom = self.atom(&description.atom, Role::Use, place)?;
        let mut words = Vec::new();
        for phrase in &description.words {
            words.extend(match phrase {
                ast::Phrase::Text(text) => (!text.is_empty()).then(|| Phrase::Text(text.clone())),
                ast::Phrase::Value(term) => self.term(term, place)?.variable().map(Phrase::Value),
            });
        }
        let condition =
            description.condition.as_ref().map(|condition| self.closed_sentence(condition, Side::Body, Scope::Body));
        let (condition, variables) = (condition.transpose()?.unwrap_or(Formula::TRUE), self.scopes.fixed.clone());
        let (vocabulary, mut provided) = (&self.program.vocabulary, Variables::default());
        provide(
            &Formula::And(vec![Formula::of_atom(false, atom.clone(), span), condition.clone()]),
            vocabulary,
            &mut provided,
        );
        if let Some(&open) =
            variables.iter().find(|&&id| !provided.contains(&id) && vocabulary.values(id).len() > MAX_LISTED)
        {
            return Err(vocabulary.too_wide(open).into());
        }
        self.program.descriptions.push(Description { span, variables, atom, words, condition });
        Ok(())
    }
}
