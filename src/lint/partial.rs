//! Terms and comparisons that are undefined for some values that the rule does not exclude.

use rustc_hash::FxHashSet;

use super::Linter;
use super::possibility::{bounds_in, may_be};
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::program::search::{Cell, Outcome};
use crate::program::{Fault, Formula, Head, Literal, Relation, Rule, Term};
use crate::source::Span;
use crate::value::Value;
use crate::values::Narrowing;

/// Formulas with comparisons, each with the truth that it has wherever a term matters.
type Guards<'a> = Vec<(&'a Formula, bool)>;

/// The terms of a literal or head, and whether they are ordered against each other.
struct Subject<'a> {
    terms: Vec<&'a Term>,
    is_ordering: bool,
    span: Span,
    in_head: bool,
}

impl<'a> Linter<'a> {
    pub(super) fn partial_terms(&mut self, rule: &'a Rule) {
        let vocabulary = &self.program.vocabulary;
        let mut is_partial = false;
        rule.body.for_each_literal(&mut |literal| is_partial |= !literal.is_total(vocabulary));
        let subjects = self.head_subjects(rule);
        if !is_partial && subjects.is_empty() {
            return;
        }
        let (mut narrowing, mut guards) = (Narrowing::new(vocabulary), Vec::new());
        self.visit(&rule.body, &mut narrowing, &mut guards);
        self.assume(&rule.body.conditions(), &mut narrowing, &mut guards);
        subjects.iter().for_each(|subject| self.check(subject, &narrowing, &guards));
    }

    fn head_subjects(&self, rule: &'a Rule) -> Vec<Subject<'a>> {
        let mut subjects = Vec::new();
        let mut add = |terms: Vec<&'a Term>, span: Span| {
            if terms.iter().any(|term| term.risks(&|variable| self.program.vocabulary.bounds(variable)).undefined()) {
                subjects.push(Subject { terms, is_ordering: false, span, in_head: true });
            }
        };
        match &rule.head {
            Head::Sentence(sentence) => {
                sentence.for_each_literal(&mut |literal| add(literal.terms().collect(), literal.span))
            }
            Head::Require(_) => {}
            Head::Maybe(atom, span) => add(atom.arguments.iter().collect(), *span),
            Head::Count(count) => {
                add(count.atom.arguments.iter().chain([&count.lower, &count.upper]).collect(), count.span)
            }
        }
        if let Head::Count(count) = &rule.head
            && subjects.is_empty()
        {
            static ZERO: Term = Term::Value(Value::Integer(0));
            let mixed = [&count.lower, &count.upper]
                .into_iter()
                .filter(|bound| bound.variable().is_some_and(|id| self.program.vocabulary.bounds(id).has_symbols()));
            subjects.extend(mixed.map(|bound| Subject {
                terms: vec![bound, &ZERO],
                is_ordering: true,
                span: count.span,
                in_head: true,
            }));
        }
        subjects
    }

    fn assume(&self, conditions: &[&'a Formula], narrowing: &mut Narrowing<'_>, guards: &mut Guards<'a>) {
        let is_total = |literal: &&Literal| literal.is_total(&self.program.vocabulary);
        conditions
            .iter()
            .filter_map(|condition| condition.literal())
            .filter(is_total)
            .for_each(|literal| self.values.assume_literal(literal, narrowing));
        guards.extend(
            conditions
                .iter()
                .filter(|condition| !compared_terms(condition).is_empty())
                .map(|&condition| (condition, true)),
        );
    }

    fn visit(&mut self, formula: &'a Formula, narrowing: &mut Narrowing<'_>, guards: &mut Guards<'a>) {
        let (conditions, known) = (formula.conditions(), guards.len());
        narrowing.briefly(|narrowing| {
            self.assume(&conditions, narrowing, guards);
            for condition in conditions {
                if let Some(literal) = condition.literal().filter(|literal| !literal.is_total(&self.program.vocabulary))
                {
                    let is_ordering = literal.compared().is_some_and(|(_, relation, _)| relation.orders());
                    self.check(
                        &Subject { terms: literal.terms().collect(), is_ordering, span: literal.span, in_head: false },
                        narrowing,
                        guards,
                    );
                }
                // An alternative matters only where the others fail.
                let alternatives = if let Formula::Or(parts) = condition { &parts[..] } else { &[] };
                let known = guards.len();
                guards.extend(
                    alternatives.iter().filter(|part| !compared_terms(part).is_empty()).map(|part| (part, false)),
                );
                condition.parts().iter().for_each(|part| self.visit(part, narrowing, guards));
                guards.truncate(known);
            }
        });
        guards.truncate(known);
    }

    fn check(&mut self, subject: &Subject<'_>, narrowing: &Narrowing<'_>, guards: &[(&Formula, bool)]) {
        let own: FxHashSet<_> = Term::variables_of(subject.terms.iter().copied()).into_iter().collect();
        let (mut terms, mut relevant) = (subject.terms.clone(), Vec::new());
        for &(guard, truth) in guards {
            let compared = compared_terms(guard);
            if !self.budget.spend(compared.len()) {
                return;
            }
            if Term::variables_of(compared.iter().copied()).iter().any(|variable| own.contains(variable)) {
                terms.extend(compared);
                relevant.push((guard, truth));
            }
        }
        let is_undefined = |cell: &Cell<'_>| {
            subject.may_be_undefined(cell) && relevant.iter().all(|(guard, truth)| may_be(guard, *truth, cell))
        };
        let Outcome::Found(mut witness) = self.budget.search(&terms, narrowing, is_undefined) else { return };
        witness.retain(|(variable, _)| own.contains(variable));
        let value_of = |variable| witness.iter().find(|(own, _)| *own == variable).map(|(_, value)| value);
        let (fault, mend) = match subject.terms.iter().find_map(|term| term.evaluate(&value_of).err()) {
            Some(Fault::DivisionByZero) => ("divides by zero", "add a condition that the divisor is not 0"),
            Some(_) => ("computes with what is not a number", "give the variable a type of integers"),
            None => ("orders unlike values", "use a type of only integers, or of only names"),
        };
        let message =
            format!("`{}` {fault} when {}", self.quote(subject.span), shortened(self.wording.bindings(&witness)));
        let effect =
            if subject.in_head { "the head is left out there" } else { "there it is false, with or without `not`" };
        self.problems
            .push(Problem::new(Code::PartlyUndefined, subject.span, message).help(format!("{effect}; {mend}")));
    }
}

impl Subject<'_> {
    fn may_be_undefined(&self, cell: &Cell<'_>) -> bool {
        let values: Vec<_> = self.terms.iter().map(|term| term.evaluate(&|variable| cell.value(variable))).collect();
        let fails = self.terms.iter().zip(&values).any(|(term, value)| match value {
            Err(Fault::Unbound) => term.risks(&|variable| cell.bounds(variable)).undefined(),
            _ => value.is_err(),
        });
        fails
            || match (self.is_ordering, &values[..]) {
                (true, [Ok(left), Ok(right)]) => cell.order().holds(left, Relation::Less, right).is_none(),
                (true, _) => bounds_in(self.terms[0], cell).may_be_unlike(bounds_in(self.terms[1], cell)),
                (false, _) => false,
            }
    }
}

fn compared_terms(formula: &Formula) -> Vec<&Term> {
    let mut terms = Vec::new();
    formula.for_each_literal(&mut |literal| terms.extend(literal.terms().filter(|_| literal.atom().is_none())));
    terms
}
