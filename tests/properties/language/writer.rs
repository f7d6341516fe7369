//! Writes programs as L text.

use super::syntax::{Atom, Head, Measure, Program, Quantifier, Rule, Sentence, Term, Total, Typing, Variable};
use super::value::applied;

impl Program {
    /// Each rule is on the line that its position says, counted from 1.
    pub fn text(&self) -> String {
        let rules = self.rules.iter().map(|rule| Writer::new(self, rule).rule() + "\n");
        let declared = self.types.iter().filter(|declared| !declared.is_unlisted());
        let types = declared.map(|declared| format!("type {} = {}.\n", declared.name, declared.expression));
        let inputs = self
            .inputs
            .iter()
            .map(|(name, types)| format!("input {}.\n", applied(name, types.iter().map(|&id| &self.types[id].name))));
        rules.chain(types).chain(inputs).chain([format!("const k = {}.\n", self.constant)]).collect()
    }
}

#[derive(Clone, Copy)]
pub struct Writer<'a> {
    program: &'a Program,
    rule: &'a Rule,
    /// Whether the rule's own variables are written without their types.
    pub omits_types: bool,
    /// A comma would end the condition of a quantifier.
    avoids_commas: bool,
}

impl<'a> Writer<'a> {
    pub fn new(program: &'a Program, rule: &'a Rule) -> Self {
        Self { program, rule, omits_types: false, avoids_commas: false }
    }

    pub fn rule(&self) -> String {
        let mut text = match &self.rule.head {
            Head::Sentence(scope) | Head::Require(scope, false) => self.sentence(&scope.sentence),
            Head::Require(scope, true) => {
                // `require (a)` would be an atom, and `require -1 < X` a subtraction.
                let sentence = self.sentence(&scope.sentence);
                format!("require {}{sentence}", if sentence.starts_with(['(', '-']) { "0 = 0 and " } else { "" })
            }
            Head::Maybe(atom) => format!("maybe {}", self.atom(atom)),
            Head::Count(lower, atom, upper) => {
                format!("{} <= |{{{}}}| <= {}", self.term(lower), self.atom(atom), self.term(upper))
            }
            Head::Objective(word, term) => format!("{word} {}", self.term(term)),
        };
        if let Some(body) = &self.rule.body {
            text += &format!(" if {}", self.sentence(&body.sentence));
        }
        let last = self.rule.variables.iter().filter(|variable| variable.typing == Typing::ForEvery);
        for (variable, before) in last.zip(std::iter::once(" for every").chain(std::iter::repeat(","))) {
            text += &format!("{before} {}", self.typed(variable));
        }
        text + "."
    }

    pub fn sentence(&self, sentence: &Sentence) -> String {
        let not = |negated: &bool| if *negated { "not " } else { "" };
        let part = |part: &Sentence| match (sentence, part) {
            (Sentence::And(_), Sentence::And(_)) | (_, Sentence::Or(_)) => format!("({})", self.sentence(part)),
            _ => self.sentence(part),
        };
        match sentence {
            Sentence::Atom { negated, atom } => format!("{}{}", not(negated), self.atom(atom)),
            Sentence::Comparison { negated, left, relation, right } => {
                format!("{}{} {relation} {}", not(negated), self.term(left), self.term(right))
            }
            Sentence::Chain(terms, relations) => relations
                .iter()
                .zip(&terms[1..])
                .fold(self.term(&terms[0]), |text, (relation, term)| format!("{text} {relation} {}", self.term(term))),
            Sentence::And(parts) => {
                let separator = if parts.len() > 2 && !self.avoids_commas { ", " } else { " and " };
                parts.iter().map(part).collect::<Vec<_>>().join(separator)
            }
            Sentence::Or(parts) => parts.iter().map(part).collect::<Vec<_>>().join(" or "),
            Sentence::Not(scope) => format!("not ({})", self.sentence(&scope.sentence)),
        }
    }

    fn atom(&self, atom: &Atom) -> String {
        applied(atom.0, atom.1.iter().map(|term| self.term(term)))
    }

    fn term(&self, term: &Term) -> String {
        let is_sum = |operator: char| matches!(operator, '+' | '-');
        let enclosed =
            |term: &Term, needed: bool| if needed { format!("({})", self.term(term)) } else { self.term(term) };
        match term {
            Term::Value(value) => value.to_string(),
            Term::Quoted(name) => format!("\"{name}\""),
            Term::Constant(name, _) => (*name).to_owned(),
            Term::Variable(id, is_typed) => self.variable(&self.rule.variables[*id], *is_typed),
            Term::Such(id, condition) => {
                let condition = Self { avoids_commas: true, ..*self }.sentence(condition);
                format!("{} where {condition}", self.typed(&self.rule.variables[*id]))
            }
            Term::Function(name, arguments) => applied(name, arguments.iter().map(|term| self.term(term))),
            Term::Minus(inner) => format!("-{}", enclosed(inner, matches!(**inner, Term::Operation(..)))),
            Term::Operation(left, operator, right) => {
                let left_binds_less =
                    matches!(**left, Term::Operation(_, inner, _) if is_sum(inner) && !is_sum(*operator));
                let right_binds_less =
                    matches!(**right, Term::Operation(_, inner, _) if is_sum(inner) || !is_sum(*operator));
                format!("{} {operator} {}", enclosed(left, left_binds_less), enclosed(right, right_binds_less))
            }
            Term::Shift(date, sign, amount, unit) => {
                let amount = enclosed(amount, matches!(**amount, Term::Operation(..)));
                format!("{} {sign} {amount} {unit}", self.term(date))
            }
            Term::Total(total) => self.total(total),
        }
    }

    fn total(&self, total: &Total) -> String {
        let condition = total.condition.as_ref().map(|scope| format!(" where {}", self.sentence(&scope.sentence)));
        let condition = condition.unwrap_or_default();
        match &total.measure {
            Measure::Count(atom) => format!("|{{{}{condition}}}|", self.atom(atom)),
            Measure::Sum(term) => format!("sum{{{}{condition}}}", self.term(term)),
            Measure::Extreme(word, term, default) => {
                let default = default.as_ref().map(|term| format!(" else {}", self.term(term))).unwrap_or_default();
                format!("{word}{{{}{condition}{default}}}", self.term(term))
            }
        }
    }

    fn variable(&self, variable: &Variable, is_typed: bool) -> String {
        let is_omitted = self.omits_types && variable.quantifier.is_none() && !variable.is_local;
        if is_typed && !is_omitted && variable.typing == Typing::InPlace {
            self.typed(variable)
        } else {
            variable.name.clone().unwrap_or_default()
        }
    }

    fn typed(&self, variable: &Variable) -> String {
        let quantifier = match variable.quantifier {
            None => "",
            Some(Quantifier::Some) => "some ",
            Some(Quantifier::Every) => "every ",
        };
        let name = variable.name.as_deref().unwrap_or_default();
        format!("{quantifier}{} {name}", self.program.types[variable.of_type].name).trim_end().to_owned()
    }
}
