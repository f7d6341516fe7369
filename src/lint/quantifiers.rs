//! Quantifiers over empty types, and those that English reads otherwise than L does.

use rustc_hash::FxHashMap;

use super::Linter;
use crate::diagnostic::{Code, Problem};
use crate::program::{Formula, Head, Literal, Quantifier, Rule, Term, Total, VariableId};
use crate::source::Span;

/// Each quantified variable's quantifier, and how many others govern that.
type Binders = FxHashMap<VariableId, (Quantifier, usize)>;

impl Linter<'_> {
    pub(super) fn quantifiers(&mut self, rule: &Rule) {
        self.empty_types(&rule.variables, "so this rule never applies");
        let binders = &mut Binders::default();
        match &rule.head {
            Head::Sentence(sentence) | Head::Require(sentence) => self.readings(sentence, 0, binders),
            Head::Count(count) => self.empty_types(&count.counted, "so this count is always 0"),
            Head::Maybe(..) => {}
        }
        self.readings(&rule.body, 0, binders);
    }

    pub(super) fn quantifiers_in(&mut self, sentence: &Formula) {
        self.readings(sentence, 0, &mut Binders::default());
    }

    pub(super) fn quantifiers_in_total(&mut self, total: &Total) {
        self.empty_types(&total.locals, "so this total is over nothing");
        self.quantifiers_in(&total.condition);
    }

    fn empty_types(&mut self, variables: &[VariableId], effect: &str) {
        let vocabulary = &self.program.vocabulary;
        if let Some(&variable) = variables.iter().find(|&&variable| vocabulary.values(variable).is_empty()) {
            let message = format!("the type `{}` is empty, {effect}", self.wording.type_name(variable));
            let problem = Problem::new(Code::EmptyType, vocabulary.variable(variable).span, message);
            let problem = problem.related(vocabulary.type_of(variable).statement, "declared here");
            self.problems.push(problem.help("give it members; if it is meant to be empty, use `--allow empty-type`"));
        }
    }

    fn readings(&mut self, formula: &Formula, depth: usize, binders: &mut Binders) {
        match formula {
            Formula::Literal(literal) => {
                literal.totals().iter().for_each(|total| self.quantifiers_in_total(total));
                if !binders.is_empty() {
                    self.reading(literal, binders);
                }
            }
            Formula::Quantified(quantifier, variables, _) => {
                binders.extend(variables.iter().map(|&variable| (variable, (*quantifier, depth))));
                let is_every = *quantifier == Quantifier::Every;
                self.empty_types(
                    variables,
                    if is_every { "so `every` is met without any evidence" } else { "so `some` is never met" },
                );
            }
            Formula::And(_) | Formula::Or(_) | Formula::Not(_) => {}
        }
        formula.parts().iter().for_each(|part| self.readings(part, depth + 1, binders));
    }

    fn reading(&mut self, literal: &Literal, binders: &Binders) {
        let vocabulary = &self.program.vocabulary;
        let is_written_here = |variable: &VariableId| {
            let span = vocabulary.variable(*variable).span;
            literal.span.start <= span.start && span.end <= literal.span.end
        };
        let variables = Term::variables_of(literal.terms()).into_iter().filter(is_written_here);
        let written: Vec<_> = variables.filter_map(|variable| Some((variable, *binders.get(&variable)?))).collect();
        let unnamed = written.iter().find(|(variable, _)| vocabulary.variable(*variable).name.is_none());
        if let Some(&(variable, (quantifier, _))) = unnamed.filter(|_| literal.negated) {
            return self.problems.push(self.under_not(literal, variable, quantifier));
        }
        let mut deepest_every: Option<(VariableId, usize)> = None;
        for (variable, (quantifier, depth)) in written {
            match deepest_every {
                Some((every, inner)) if quantifier == Quantifier::Some && depth < inner => {
                    return self.problems.push(self.every_before_some(literal, every, variable));
                }
                _ if quantifier == Quantifier::Every && deepest_every.is_none_or(|(_, inner)| depth > inner) => {
                    deepest_every = Some((variable, depth))
                }
                _ => {}
            }
        }
    }

    fn under_not(&self, literal: &Literal, variable: VariableId, quantifier: Quantifier) -> Problem {
        let (whole, of_type) = (self.quote(literal.span), self.wording.type_name(variable));
        let inner = self.quote(Span { start: literal.span.start + "not".len() as u32, ..literal.span });
        let (meaning, other) = match quantifier {
            Quantifier::Some => ("fails for at least one", "holds for no"),
            Quantifier::Every => ("holds for no", "fails for at least one"),
        };
        Problem::new(Code::QuantifierUnderNot, literal.span, format!("`{whole}` says that it {meaning} `{of_type}`")).help(format!(
            "to say that it {other} `{of_type}`, write `not ({inner})`; to keep this meaning, name the variable, as in `{} {of_type} X`",
            quantifier.word()
        ))
    }

    fn every_before_some(&self, literal: &Literal, every: VariableId, some: VariableId) -> Problem {
        let (every, some) = (self.wording.type_name(every), self.wording.type_name(some));
        let message =
            format!("`{}` says that one and the same `{some}` serves every `{every}`", self.quote(literal.span));
        Problem::new(Code::EveryBeforeSome, literal.span, message).help(format!(
            "`some` is chosen before `every`; to let each `{every}` have its own `{some}`, name only the first: `every {every} X` and `some {some}`"
        ))
    }
}
