//! Literals that can never hold for the values that their variables can take.

use std::sync::Arc;

use super::Linter;
use super::literals::comparison;
use super::possibility::may_compare;
use crate::analysis::values::Narrowing;
use crate::diagnostic::words::{joined, shortened};
use crate::diagnostic::{Code, Problem};
use crate::program::search::Outcome;
use crate::program::{Atom, Claim, Formula, Head, Input, Literal, Relation, Rule, Term, Total, VariableId};
use crate::source::Span;
use crate::syntax::lexer::Lexer;

impl Linter<'_> {
    pub(super) fn impossible_literals(&mut self, rule: &Rule) {
        let narrowing = &mut Narrowing::new(&self.program.vocabulary);
        self.conjunction(&rule.body, narrowing);
        match &rule.head {
            Head::Sentence(sentence) => sentence.for_each_literal(&mut |literal| {
                if literal.negated {
                    self.literal(literal, narrowing);
                }
            }),
            Head::Require(sentence) => self.conjunction(sentence, narrowing),
            Head::Maybe(..) | Head::Count(_) => {}
        }
    }

    pub(super) fn conjunction(&mut self, formula: &Formula, narrowing: &mut Narrowing<'_>) {
        let (conditions, vocabulary) = (formula.conditions(), &self.program.vocabulary);
        narrowing.briefly(|narrowing| {
            for literal in conditions.iter().filter_map(|condition| condition.literal()) {
                // A test that is merely redundant beside the others is no mistake.
                let is_possible = match literal.negated && literal.atom().is_some() {
                    true => self.literal(literal, &mut Narrowing::new(vocabulary)),
                    false => self.literal(literal, narrowing),
                };
                if is_possible {
                    self.values.assume_literal(literal, narrowing);
                }
            }
            for condition in conditions {
                match condition {
                    Formula::Literal(_) => {}
                    Formula::Not(inner) => self.conjunction(inner, &mut Narrowing::new(vocabulary)),
                    Formula::And(_) | Formula::Or(_) | Formula::Quantified(..) => {
                        condition.parts().iter().for_each(|part| self.conjunction(part, narrowing))
                    }
                }
            }
        });
    }

    /// False if it draws a warning.
    fn literal(&mut self, literal: &Literal, narrowing: &mut Narrowing<'_>) -> bool {
        let known = self.problems.len();
        let problem = match &literal.claim {
            Claim::Atom(atom) => self.mismatch(atom, narrowing).map(|help| {
                let verdict = if literal.negated { "always holds: its atom never can" } else { "can never hold" };
                let problem =
                    Problem::new(Code::NeverHolds, literal.span, format!("`{}` {verdict}", self.quote(literal.span)));
                self.with_spelling(atom, literal.span).unwrap_or_else(|| problem.help(help))
            }),
            Claim::Comparison(_) => self.comparison(literal, narrowing),
            Claim::Measured(measured) => {
                measured.totals.iter().for_each(|total| self.conjunction(&total.condition, narrowing));
                let is_empty = |total: &Total| self.program.vocabulary.lack_values(&total.locals);
                if self.problems.len() > known || measured.totals.iter().any(is_empty) {
                    return false;
                }
                narrowing.briefly(|narrowing| {
                    self.values.measure(&measured.totals, narrowing);
                    self.comparison(literal, narrowing).filter(|_| !narrowing.is_impossible())
                })
            }
        };
        self.problems.extend(problem);
        self.problems.len() == known
    }

    /// Why no atom that the program states matches this one.
    pub(super) fn mismatch(&self, atom: &Atom, narrowing: &Narrowing<'_>) -> Option<String> {
        let (position, term) = atom.arguments.iter().enumerate().find(|&(position, term)| {
            let input = self.program.vocabulary.predicate(atom.predicate).input.as_ref();
            let is_own_type = |(input, id): (&Arc<Input>, _)| {
                !narrowing.is_narrowed(id) && input.types[position] == self.program.vocabulary.variable(id).of_type
            };
            if input.zip(term.variable()).is_some_and(is_own_type) {
                return false;
            }
            let (values, image) = (self.values.column((atom.predicate, position)), narrowing.image(term));
            !values.is_empty() && !image.is_empty() && !values.overlaps(&image)
        })?;
        let name = shortened(&self.program.vocabulary.predicate(atom.predicate).name);
        let argument =
            if atom.arguments.len() == 1 { "the argument".to_owned() } else { format!("argument {}", position + 1) };
        let here = match term.value() {
            Some(value) => format!("here it is `{}`", shortened(value)),
            None => format!("here it is in `{}`", shortened(narrowing.image(term).sketch(5))),
        };
        let values = shortened(self.values.describe((atom.predicate, position)));
        let beside = self.beside(&term.variables(), narrowing);
        Some(format!("{argument} of `{name}` is always in `{values}`, but{beside} {here}"))
    }

    fn beside(&self, variables: &[VariableId], narrowing: &Narrowing<'_>) -> &'static str {
        if variables.iter().any(|&variable| narrowing.is_narrowed(variable)) {
            ", given the rule's other conditions,"
        } else {
            ""
        }
    }

    fn comparison(&self, literal: &Literal, narrowing: &Narrowing<'_>) -> Option<Problem> {
        let ((left, relation, right), span) = (comparison(literal)?, literal.span);
        let variables = Term::variables_of([left, right]);
        if self.program.vocabulary.lack_values(&variables) || (variables.is_empty() && self.mentions_constant(span)) {
            return None;
        }
        let are_apart = relation == Relation::Equal && !narrowing.image(left).overlaps(&narrowing.image(right));
        let search = || {
            self.budget.search(&[left, right], narrowing, |cell| may_compare(left, relation, right, cell) == Some(true))
        };
        if !are_apart && !matches!(search(), Outcome::Absent) {
            return None;
        }
        let values = variables.iter().take(4).map(|&variable| {
            format!(
                "`{}` is in `{}`",
                self.variable_in(literal, variable),
                shortened(narrowing.values(variable).sketch(5))
            )
        });
        let is_result = |variable: &VariableId| literal.totals().iter().any(|total| total.result == *variable);
        let beside_totals: Vec<_> = variables.iter().copied().filter(|variable| !is_result(variable)).collect();
        let help = match self.beside(&beside_totals, narrowing).trim_start_matches(", ") {
            _ if variables.is_empty() => {
                "both sides are fixed values; a variable starts with a capital letter".to_owned()
            }
            "" => format!("{}; change the comparison or the type", joined(values, " and ")),
            beside => format!("{beside} {}", joined(values, " and ")),
        };
        Some(Problem::new(Code::NeverHolds, span, format!("`{}` can never hold", self.quote(span))).help(help))
    }

    /// A test of constants alone is a switch, which `-c` can flip.
    fn mentions_constant(&self, span: Span) -> bool {
        let mut tokens = Lexer::new(self.program.source(span).text(), span.range());
        tokens.any(|token| self.program.constants.iter().any(|constant| *constant.name == *token.text))
    }
}
