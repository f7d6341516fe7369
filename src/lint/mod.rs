//! Checked program to warnings. A warning names a root cause, and what only follows from it stays quiet.

mod counts;
mod impossible;
mod names;
mod partial;
mod possibility;
mod predicates;
mod quantifiers;

use crate::check::Entity;
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem, Speller};
use crate::program::display::Wording;
use crate::program::{Program, Rule};
use crate::source::Span;
use crate::syntax::lexer::{Lexer, on_one_line};
use crate::values::{Outlook, Values};
use possibility::Budget;

struct Linter<'a> {
    program: &'a Program,
    wording: Wording<'a>,
    values: Values<'a>,
    speller: Speller,
    budget: Budget,
    /// Whether a fact or a head states each predicate.
    is_stated: Vec<bool>,
    /// The statements with a misspelt name, whose other warnings would follow from that.
    misspelt: rustc_hash::FxHashSet<Span>,
    problems: Vec<Problem>,
}

/// The warnings of a program that has no errors. `unused` are the declarations that nothing uses.
pub fn warnings(program: &Program, unused: &[(Entity, Span)]) -> Vec<Problem> {
    let mut linter = Linter::new(program);
    linter.problems.extend(unused.iter().filter_map(unused_declaration));
    linter.predicates();
    linter.names();
    program.rules.iter().for_each(|rule| linter.rule(rule));
    linter.problems
}

/// The warnings of the question that is the program's last rule. That it can never hold is an answer, and no warning.
#[cfg(feature = "solve")]
pub fn question_warnings(program: &Program) -> Vec<Problem> {
    let mut linter = Linter::new(program);
    let Some(question) = program.rules.last() else { return Vec::new() };
    linter.names();
    if question.variables.iter().all(|&variable| !program.vocabulary.values(variable).is_empty()) {
        linter.rule(question);
    }
    let is_in_question = |problem: &Problem| problem.span().is_some_and(|span| span.file == question.span.file);
    linter.problems.retain(|problem| is_in_question(problem) && problem.code() != Code::NeverHolds);
    linter.problems
}

fn unused_declaration((entity, span): &(Entity, Span)) -> Option<Problem> {
    let (code, noun, name) = match entity {
        Entity::Type(name) => (Code::UnusedType, "type", name),
        Entity::Constant(name) => (Code::UnusedConstant, "constant", name),
        _ => return None,
    };
    let problem = Problem::new(code, *span, format!("the {noun} `{}` is never used", shortened(name)));
    Some(problem.help("remove it, or look for the rule that was meant to use it"))
}

impl<'a> Linter<'a> {
    fn new(program: &'a Program) -> Self {
        let mut is_stated: Vec<_> = program.facts.iter().map(|facts| !facts.rows.is_empty()).collect();
        for rule in &program.rules {
            rule.head.for_each_derived(&mut |atom, _| is_stated[atom.predicate.index()] = true);
        }
        Self {
            program,
            wording: Wording::new(&program.vocabulary),
            values: Values::infer(program, Outlook::Open),
            speller: Speller::default(),
            budget: Budget::default(),
            is_stated,
            misspelt: Default::default(),
            problems: Vec::new(),
        }
    }

    fn rule(&mut self, rule: &'a Rule) {
        self.quantifiers(rule);
        if !self.program.vocabulary.lack_values(&rule.variables) && !self.misspelt.contains(&rule.span) {
            self.impossible_literals(rule);
            self.count(rule);
            self.partial_terms(rule);
        }
    }
    /// The text at a place, fit to stand in a message.
    fn quote(&self, span: Span) -> String {
        shortened(on_one_line(self.program.text(span), 80))
    }

    /// Where a word first stands within a span.
    fn place_of(&self, word: &str, span: Span) -> Span {
        let mut tokens = Lexer::new(self.program.source(span).text(), span.range());
        tokens.find(|token| token.text == word).map_or(span, |token| Span::new(span.file, token.range()))
    }
}
