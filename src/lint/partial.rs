//! Terms and comparisons that are undefined for some values that the rule does not exclude.

use rustc_hash::FxHashSet;

use super::Linter;
use super::literals::comparison;
use super::possibility::may_be;
use super::subject::{Need, Subject};
use crate::analysis::values::Narrowing;
use crate::diagnostic::words::{joined, shortened};
use crate::diagnostic::{Code, Problem};
use crate::program::bounds::Risks;
use crate::program::search::{Cell, Outcome};
use crate::program::{Formula, Head, Literal, Measure, Rule, Set, Term, Total};
use crate::value::Value;

/// Formulas with comparisons, each with the truth that it has wherever a term matters.
type Guards<'a> = Vec<(&'a Formula, bool)>;

const IN_HEAD: &str = "the head is left out there";

impl<'a> Linter<'a> {
    pub(super) fn partial_terms(&mut self, rule: &'a Rule) {
        let mut subjects = self.head_subjects(rule);
        subjects.retain(|subject| self.is_at_risk(subject));
        let required = match &rule.head {
            Head::Require(sentence) => Some(sentence),
            Head::Sentence(_) | Head::Maybe(..) | Head::Count(_) => None,
        };
        if subjects.is_empty() && !required.into_iter().chain([&rule.body]).any(|it| self.may_be_partial(it)) {
            return;
        }
        let (mut narrowing, mut guards) = (Narrowing::new(&self.program.vocabulary), Vec::new());
        self.visit(&rule.body, &mut narrowing, &mut guards);
        self.assume(&rule.body.conditions(), &mut narrowing, &mut guards);
        if let Some(sentence) = required {
            self.visit(sentence, &mut narrowing, &mut guards);
        }
        subjects.iter().for_each(|subject| self.check(subject, &mut narrowing, &guards));
    }

    pub(super) fn partial_terms_in(&mut self, sentence: &'a Formula) {
        self.visit(sentence, &mut Narrowing::new(&self.program.vocabulary), &mut Vec::new());
    }

    pub(super) fn partial_terms_in_total(&mut self, total: &'a Total) {
        self.visit_total(total, &mut Narrowing::new(&self.program.vocabulary), &mut Vec::new());
    }

    fn may_be_partial(&self, formula: &Formula) -> bool {
        let mut found = false;
        formula.for_each_literal(&mut |it| found |= !it.totals().is_empty() || !it.is_total(&self.program.vocabulary));
        found
    }

    fn is_at_risk(&self, subject: &Subject<'_>) -> bool {
        let bounds = |variable| self.program.vocabulary.bounds(variable);
        subject.terms.iter().any(|term| {
            let mut risks = Risks::default();
            let has_symbols = term.bounds(&bounds, &mut risks).has_symbols();
            risks.undefined() || (has_symbols && subject.need == Need::Integers)
        })
    }

    fn head_subjects(&self, rule: &'a Rule) -> Vec<Subject<'a>> {
        let mut subjects = Vec::new();
        let mut add = |terms, need, span| subjects.push(Subject { terms, need, span, effect: IN_HEAD, literal: None });
        match &rule.head {
            Head::Sentence(sentence) => {
                sentence.for_each_literal(&mut |literal| add(literal.terms().collect(), Need::Values, literal.span))
            }
            Head::Require(_) => {}
            Head::Maybe(atom, span) => add(atom.arguments.iter().collect(), Need::Values, *span),
            Head::Count(count) => {
                add(count.atom.arguments.iter().collect(), Need::Values, count.span);
                add(vec![&count.lower, &count.upper], Need::Integers, count.span);
            }
        }
        subjects
    }

    /// An undefined literal is false, so it would narrow its own fault away.
    fn assume(&self, conditions: &[&'a Formula], narrowing: &mut Narrowing<'_>, guards: &mut Guards<'a>) {
        let is_total = |condition: &&Formula| match condition.literal() {
            Some(literal) => literal.is_total(&self.program.vocabulary),
            None => !self.may_be_partial(condition),
        };
        self.values.assume_all(&conditions.iter().copied().filter(is_total).collect::<Vec<_>>(), narrowing);
        let comparing = conditions.iter().filter(|condition| !compared_terms(condition).is_empty());
        guards.extend(comparing.map(|&condition| (condition, true)));
    }

    fn visit(&mut self, formula: &'a Formula, narrowing: &mut Narrowing<'_>, guards: &mut Guards<'a>) {
        let (conditions, known) = (formula.conditions(), guards.len());
        narrowing.briefly(|narrowing| {
            self.assume(&conditions, narrowing, guards);
            for condition in conditions {
                match condition {
                    Formula::Literal(literal) => self.visit_literal(literal, narrowing, guards),
                    Formula::Or(parts) => self.visit_alternatives(parts, narrowing, guards),
                    Formula::And(_) | Formula::Not(_) | Formula::Quantified(..) => {
                        condition.parts().iter().for_each(|part| self.visit(part, narrowing, guards))
                    }
                }
            }
        });
        guards.truncate(known);
    }

    /// An alternative matters only where the others fail, as the literal of `every ... where` does.
    fn visit_alternatives(&mut self, parts: &'a [Formula], narrowing: &mut Narrowing<'_>, guards: &mut Guards<'a>) {
        let known = guards.len();
        guards.extend(parts.iter().filter(|part| !compared_terms(part).is_empty()).map(|part| (part, false)));
        narrowing.briefly(|narrowing| {
            for part in parts {
                self.visit(part, narrowing, guards);
                if let Formula::Not(inner) = part {
                    self.assume(&inner.conditions(), narrowing, guards);
                }
            }
        });
        guards.truncate(known);
    }

    fn visit_literal(&mut self, literal: &'a Literal, narrowing: &mut Narrowing<'_>, guards: &mut Guards<'a>) {
        literal.totals().iter().for_each(|total| self.visit_total(total, narrowing, guards));
        if literal.is_total(&self.program.vocabulary) {
            return;
        }
        let orders = comparison(literal).is_some_and(|(_, relation, _)| relation.orders());
        let subject = Subject {
            terms: literal.terms().collect(),
            need: if orders { Need::Order } else { Need::Values },
            span: literal.span,
            effect: "there it is false, with or without `not`",
            literal: Some(literal),
        };
        narrowing.briefly(|narrowing| {
            self.values.measure(literal.totals(), narrowing);
            literal.totals().iter().for_each(|total| self.guard_total(total, narrowing, guards));
            self.check(&subject, narrowing, guards);
        });
    }

    /// Narrows a total by the conditions that test the same total, as in `|{p(t X)}| > 0 and 6 / |{p(t X)}| > 1`.
    fn guard_total(&self, total: &Total, narrowing: &mut Narrowing<'_>, guards: &[(&Formula, bool)]) {
        let own = self.wording.total(total);
        for &(guard, truth) in guards.iter().take_while(|_| self.budget.spend(1)) {
            let Some(literal) = guard.literal().filter(|literal| literal.is_total(narrowing.vocabulary)) else {
                continue;
            };
            let same = literal.totals().iter().find(|other| self.wording.total(other) == own);
            if let Some((same, (left, relation, right))) = same.zip(comparison(literal)) {
                let renamed = |term: &Term| {
                    term.substituted(&|id| Term::Variable(if id == same.result { total.result } else { id }))
                };
                narrowing.compare(&renamed(left), if truth { relation } else { relation.opposite() }, &renamed(right));
            }
        }
    }

    fn visit_total(&mut self, total: &'a Total, narrowing: &mut Narrowing<'_>, guards: &mut Guards<'a>) {
        self.visit(&total.condition, narrowing, guards);
        let subject = |term, need, effect| Subject { terms: vec![term], need, span: total.span, effect, literal: None };
        let left_out = "the total leaves those values out";
        let (own, default) = match &total.measure {
            Measure::Count(_) => return,
            Measure::Sum(term) => (subject(term, Need::Integers, left_out), None),
            Measure::Extreme { term, default, .. } => (subject(term, Need::Values, left_out), default.as_ref()),
        };
        let default = default.map(|term| subject(term, Need::Values, "over nothing, the total then has no value"));
        if let Some(default) = default.filter(|default| self.is_at_risk(default)) {
            self.check(&default, narrowing, guards);
        }
        if self.is_at_risk(&own) {
            let known = guards.len();
            narrowing.briefly(|narrowing| {
                self.assume(&total.condition.conditions(), narrowing, guards);
                self.check(&own, narrowing, guards);
            });
            guards.truncate(known);
        }
    }

    fn check(&mut self, subject: &Subject<'_>, narrowing: &mut Narrowing<'_>, guards: &[(&Formula, bool)]) {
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
        let outcome = narrowing.briefly(|narrowing| {
            for variable in Term::variables_of(terms.iter().copied()) {
                if let Some(samples) = samples(narrowing.values(variable)) {
                    narrowing.suppose(variable, samples);
                }
            }
            self.budget.search(&terms, narrowing, is_undefined)
        });
        let Outcome::Found(mut witness) = outcome else { return };
        witness.retain(|(variable, _)| own.contains(variable));
        let (fault, mend) = subject.fault(&witness);
        // Any value of a dividend's total would do, and the one that was found may be one that it never has.
        if subject.literal.is_some_and(|literal| !literal.totals().is_empty()) {
            let divisors = Term::variables_of(subject.terms.iter().flat_map(|term| divisors(term)));
            witness.retain(|(variable, _)| !fault.starts_with("divides") || divisors.contains(variable));
        }
        let name =
            |id| subject.literal.map_or_else(|| self.wording.variable(id), |literal| self.variable_in(literal, id));
        let values = joined(witness.iter().map(|(variable, value)| format!("{} = {value}", name(*variable))), ", ");
        let message = format!("`{}` {fault} when {}", self.quote(subject.span), shortened(values));
        let help = format!("{}; {mend}", subject.effect);
        self.problems.push(Problem::new(Code::PartlyUndefined, subject.span, message).help(help));
    }
}

/// The set with one name in place of those that it cannot list, if it has such.
fn samples(set: &Set) -> Option<Set> {
    (!set.unlisted().is_empty()).then(|| {
        let names = [Value::name("any text"), Value::name("2000-01-01")].into_iter().find(|name| set.contains(name));
        Set::union([
            &set.difference(&Set::all_names()),
            &Set::of(names.into_iter().chain(set.symbols().iter().cloned())),
        ])
    })
}

fn divisors(term: &Term) -> Vec<&Term> {
    let mut found = Vec::new();
    term.walk(&mut |part| {
        if let Term::Arithmetic(_, rest) = part {
            found.extend(rest.iter().filter(|(operator, _)| operator.divides()).map(|(_, divisor)| divisor));
        }
    });
    found
}

fn compared_terms(formula: &Formula) -> Vec<&Term> {
    let mut terms = Vec::new();
    formula.for_each_literal(&mut |it| {
        terms.extend(comparison(it).into_iter().flat_map(|(left, _, right)| [left, right]))
    });
    terms
}
