//! Checked program to warnings. A warning names a root cause, and what only follows from it stays quiet.

#![warn(clippy::wildcard_enum_match_arm)]

mod counts;
mod extremes;
mod impossible;
mod literals;
mod lost;
mod names;
mod ordering;
mod partial;
mod possibility;
mod predicates;
mod quantifiers;
mod repeats;
mod scopes;
mod shut_out;
mod sources;
mod subject;
mod sums;
mod trial;
mod unseen;

use std::cell::{OnceCell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::values::{Column, Narrowing, Outlook, Values};
use crate::check::Entity;
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem, Speller};
use crate::evaluate::RuleBase;
use crate::program::display::Wording;
use crate::program::{Formula, Literal, Objective, Program, Rule, Set, TypeId, VariableId};
use crate::source::Span;
use crate::syntax::lexer::{Lexer, on_one_line};
use crate::value::Value;
use crate::watch::Watch;
use possibility::Budget;
use scopes::{Scope, Scopes, goal};
use trial::Trial;

struct Linter<'a> {
    program: &'a Program,
    wording: Wording<'a>,
    /// The values in any case.
    values: Values<'a>,
    /// The values with the facts as they stand.
    stated: OnceCell<Values<'a>>,
    /// Whether a column lies within a type, by the address of its values, which columns share and keep.
    within: RefCell<FxHashMap<(*const Set, TypeId), bool>>,
    speller: Speller,
    budget: Budget,
    /// Whether a fact, a head or an `input` states each predicate.
    is_stated: Vec<bool>,
    /// The statements with a misspelt name, whose other warnings would follow from that.
    misspelt: FxHashSet<Span>,
    /// Those of the statements that have been read so far.
    scopes: Scopes<'a>,
    problems: Vec<Problem>,
}

/// The warnings of a program that has no errors. `unused` are the declarations that nothing uses.
pub fn warnings(program: &Program, unused: &[(Entity, Span)]) -> Vec<Problem> {
    let mut linter = Linter::new(program);
    let ordering = linter.ordering_types();
    let is_idle = |(entity, _): &&(Entity, Span)| !matches!(entity, Entity::Type(name) if ordering.contains(name));
    linter.problems.extend(unused.iter().filter(is_idle).filter_map(unused_declaration));
    linter.predicates();
    linter.names();
    program.rules.iter().for_each(|rule| linter.rule(rule));
    program.objectives.iter().for_each(|objective| linter.objective(objective));
    for test in &program.tests {
        if let Some(expected) = &test.expected {
            linter.sentence(expected, false, test.span);
        }
    }
    program.descriptions.iter().for_each(|it| linter.sentence(&it.condition, true, it.span));
    // The searches above may have spent it all, and what follows guards verdicts.
    linter.budget = Budget::of(program);
    let reported = linter.unseen_statements();
    linter.finish(&reported)
}

/// The warnings of the question that is the program's last rule. That it can never hold is an answer, and no warning.
#[cfg(feature = "solve")]
pub fn question_warnings(program: &Program) -> Vec<Problem> {
    let mut linter = Linter::new(program);
    let Some(question) = program.rules.last() else { return Vec::new() };
    linter.names();
    if !program.vocabulary.lack_values(&question.variables) {
        linter.rule(question);
    }
    let mut problems = linter.finish(&FxHashSet::default());
    let is_in_question = |problem: &Problem| problem.span().is_some_and(|span| span.file == question.span.file);
    problems.retain(|problem| is_in_question(problem) && problem.code() != Code::NeverHolds);
    problems
}

fn unused_declaration((entity, span): &(Entity, Span)) -> Option<Problem> {
    let (code, noun, name) = if let Entity::Type(name) = entity {
        (Code::UnusedType, "type", name)
    } else if let Entity::Constant(name) = entity {
        (Code::UnusedConstant, "constant", name)
    } else {
        return None;
    };
    let problem = Problem::new(code, *span, format!("the {noun} `{}` is never used", shortened(name)));
    Some(problem.help("remove it, or look for the rule that was meant to use it"))
}

impl<'a> Linter<'a> {
    fn new(program: &'a Program) -> Self {
        let values = Values::infer(program, Outlook::Open);
        let is_stated = program.predicate_ids().map(|id| {
            !program.facts[id.index()].rows.is_empty()
                || program.vocabulary.predicate(id).input.is_some()
                || !values.derivers(id).is_empty()
        });
        Self {
            program,
            wording: Wording::new(&program.vocabulary),
            is_stated: is_stated.collect(),
            values,
            stated: OnceCell::new(),
            within: RefCell::default(),
            speller: Speller::default(),
            budget: Budget::of(program),
            misspelt: FxHashSet::default(),
            scopes: Scopes::new(),
            problems: Vec::new(),
        }
    }

    fn rule(&mut self, rule: &'a Rule) {
        self.quantifiers(rule);
        if !self.program.vocabulary.lack_values(&rule.variables) && !self.misspelt.contains(&rule.span) {
            self.impossible_literals(rule);
            self.count(rule);
            self.partial_terms(rule);
            Scope::add_rule(rule, &mut self.scopes);
        }
    }

    fn objective(&mut self, objective: &'a Objective) {
        objective.parts.iter().for_each(|(_, total)| self.quantifiers_in_total(total));
        if !self.misspelt.contains(&objective.span) {
            for (_, total) in &objective.parts {
                self.conjunction(&total.condition, &mut Narrowing::new(&self.program.vocabulary));
                self.partial_terms_in_total(total);
            }
            Scope::add_objective(objective, &mut self.scopes);
        }
    }

    /// The condition of a description, which matters where it holds, or what a test expects, which matters where not.
    fn sentence(&mut self, sentence: &'a Formula, truth: bool, statement: Span) {
        self.quantifiers_in(sentence);
        if self.misspelt.contains(&statement) {
            return;
        }
        let known = self.problems.len();
        self.conjunction(sentence, &mut Narrowing::new(&self.program.vocabulary));
        // A test may add the facts that make it hold, or be there to show that it never does.
        let found = self.problems.split_off(known);
        self.problems.extend(found.into_iter().filter(|problem| truth || problem.code() != Code::NeverHolds));
        self.partial_terms_in(sentence);
        Scope::add_sentence(statement, goal(sentence, truth), &mut self.scopes);
    }

    /// Adds the warnings that read conditions together. `reported` are the columns with a value that no rule can see.
    fn finish(self, reported: &FxHashSet<Column>) -> Vec<Problem> {
        let suspects = self.suspects(&self.scopes, reported);
        let extremes: Vec<_> = self.scopes.iter().flat_map(|scope| self.open_extremes(scope)).collect();
        let mut found: Vec<_> = self.scopes.iter().flat_map(|scope| self.orderings(scope)).collect();
        found.extend(self.scopes.iter().filter_map(|scope| self.merged_summands(scope)));
        found.extend(self.repeats());
        if !suspects.is_empty() || !extremes.is_empty() {
            let (rule_base, watch, mut warned) = (RuleBase::new(self.program), Watch::default(), FxHashSet::default());
            let mut trial = Trial::new(&rule_base, &self.values.strata, &watch);
            for suspect in &suspects {
                if !warned.contains(&suspect.variable)
                    && let Some(problem) = self.try_suspect(suspect, &mut trial)
                {
                    warned.insert(suspect.variable);
                    found.push(problem);
                }
            }
            found.extend(extremes.iter().filter_map(|open| self.try_extreme(open, &mut trial)));
        }
        // The middle of a chain stands in two comparisons.
        let mut places = FxHashSet::default();
        let mut problems = self.problems;
        problems.append(&mut found);
        problems.retain(|problem| places.insert((problem.span(), problem.code().word())));
        problems
    }

    fn stated(&self) -> &Values<'a> {
        self.stated.get_or_init(|| Values::infer(self.program, Outlook::Closed))
    }

    /// The text at a place, fit to stand in a message.
    fn quote(&self, span: Span) -> String {
        shortened(on_one_line(self.program.text(span), 80))
    }

    /// A variable of a literal in words. The result of a total goes by the total's text.
    fn variable_in(&self, literal: &Literal, variable: VariableId) -> String {
        let total = literal.totals().iter().find(|total| total.result == variable);
        total.map_or_else(|| self.wording.variable(variable), |total| self.quote(total.span))
    }

    /// Where a word first stands within a span, bare or in quotes.
    fn place_of(&self, word: &str, span: Span) -> Span {
        let spellings = [word.to_owned(), format!("\"{word}\""), Value::name(word).to_string()];
        let mut tokens = Lexer::new(self.program.source(span).text(), span.range());
        let token = tokens.find(|token| spellings.iter().any(|spelling| spelling == token.text));
        token.map_or(span, |token| Span::new(span.file, token.range()))
    }
}
