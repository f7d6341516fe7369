//! Terms, literals and totals in clingo's syntax.

use std::fmt::{self, Display};

use super::comparisons;
use crate::diagnostic::words::joined;
use crate::program::display::write_term;
use crate::program::{Atom, Extreme, Operator, Relation, Term, Vocabulary};
use crate::rules::{Function, Names};
use crate::value::{Value, write_applied};
use crate::write::gringo::{Element, Kind, Literal, Rule, Summand, Total};

/// A rule longer than this gets a line for each literal.
pub const LINE_WIDTH: usize = 100;

pub struct Printer<'a> {
    rule: &'a Rule,
    vocabulary: &'a Vocabulary,
    names: Names,
    plain: bool,
}

impl<'a> Printer<'a> {
    pub fn new(rule: &'a Rule, vocabulary: &'a Vocabulary) -> Self {
        let mut variables = rule.variables.clone();
        variables.extend(rule.elements().flat_map(|element| &element.locals));
        Self {
            rule,
            vocabulary,
            names: Names::default().with(variables, vocabulary),
            plain: comparisons::are_harmless(rule),
        }
    }

    pub fn term(&self, term: &Term) -> impl Display {
        let symbol = |operator: Operator| if operator == Operator::Remainder { "\\" } else { operator.symbol() };
        fmt::from_fn(move |out| write_term(out, term, &|variable| self.names.0[&variable].clone(), symbol))
    }

    pub fn atom(&self, atom: &Atom) -> impl Display {
        let name = &self.vocabulary.predicate(atom.predicate).name;
        fmt::from_fn(move |out| write_applied(out, name, atom.arguments.iter().map(|argument| self.term(argument))))
    }

    pub fn condition(&self, literals: &[Literal]) -> String {
        joined(literals.iter().map(|literal| self.literal(literal)), ", ")
    }

    pub fn alternatives(&self) -> Vec<String> {
        self.rule.alternatives().iter().map(|element| self.element(element)).collect()
    }

    fn element(&self, element: &Element) -> String {
        let colon = if element.condition.is_empty() { "" } else { " : " };
        format!("{}{colon}{}", self.atom(&element.atom), self.condition(&element.condition))
    }

    pub fn literal(&self, literal: &Literal) -> String {
        match literal {
            Literal::Atom(sign, atom) => format!("{}{}", sign.prefix(), self.atom(atom)),
            Literal::Compare(left, relation, right) if self.plain || comparisons::is_inert(left, *relation, right) => {
                format!("{} {} {}", self.term(left), relation.symbol(), self.term(right))
            }
            Literal::Compare(left, relation, right) => {
                format!("({},) {} ({},)", self.term(left), relation.symbol(), self.term(right))
            }
            Literal::Every(element) => self.element(element),
            Literal::Total(total) => self.total(total),
            Literal::AtMostOneChosen => format!("not 2 {}", braced(&self.alternatives())),
            // Clingo's order is integers, bare names from `a`, quoted ones from `""`, and functions from `(#inf,)`.
            Literal::Kind(term, Kind::Integer) => format!("{} < a", self.term(term)),
            Literal::Kind(term, Kind::NotInteger) => format!("{} >= a", self.term(term)),
            Literal::Kind(term, Kind::NotFunction) => format!("{} < \"\"", self.term(term)),
            Literal::Kind(term, Kind::NotFunctionQuoted) => format!("{} < (#inf,)", self.term(term)),
            Literal::IntegerIf(first, second) => format!("{} < a : {} < a", self.term(second), self.term(first)),
        }
    }

    fn total(&self, total: &Total) -> String {
        let word = match total.function {
            Function::Sum if total.is_count() && total.summands.len() == 1 => "count",
            Function::Sum => "sum",
            Function::Extreme(extreme, _) => extreme.word(),
        };
        let tuples = self.tuples(total, if word == "count" { None } else { Some("") }, total.summands.len() > 1);
        let aggregate = format!("#{word}{}", braced(&tuples));
        let guard = |(relation, term): &(Relation, Term)| format!(" {} {}", relation.symbol(), self.term(term));
        if let (true, [(_, lower), upper]) = (total.is_negated, &total.guards[..]) {
            return format!("not {} <= {aggregate}{}", self.term(lower), guard(upper));
        }
        // Over nothing clingo gives `#inf` or `#sup`, where L gives no value.
        let may_be_empty = total.summands.iter().all(|summand| !summand.condition.is_empty());
        let before = match (&total.function, total.guards.first()) {
            (Function::Extreme(Extreme::Max, _), Some((relation, _)))
                if may_be_empty && !matches!(relation, Relation::Greater | Relation::AtLeast) =>
            {
                "#inf < "
            }
            (Function::Extreme(Extreme::Min, _), Some((relation, _)))
                if may_be_empty && !matches!(relation, Relation::Less | Relation::AtMost) =>
            {
                "#sup > "
            }
            _ => "",
        };
        joined(total.guards.iter().map(|own| format!("{before}{aggregate}{}", guard(own))), ", ")
    }

    /// Clingo adds over a set of tuples, so each holds what tells it from others of its weight: the key, and the
    /// summand's number if they are `numbered`. `priority` follows the weight; without one the weight is left out.
    pub fn tuples(&self, total: &Total, priority: Option<&str>, numbered: bool) -> Vec<String> {
        let tuple = |(summand, number): (&Summand, usize)| {
            let names = self.names.clone().with(summand.locals.iter().copied().collect(), self.vocabulary);
            let printer = Self { names, ..*self };
            let mut parts = Vec::from_iter(priority.map(|priority| printer.weight(summand) + priority));
            if total.function == Function::Sum {
                let key = summand
                    .key
                    .iter()
                    .filter(|term| priority.is_none() || summand.factor == 0 || **term != summand.weight);
                parts.extend(key.map(|term| printer.term(term).to_string()));
                if numbered || parts.is_empty() {
                    parts.push(number.to_string());
                }
            }
            let colon = if summand.condition.is_empty() { "" } else { " : " };
            format!("{}{colon}{}", parts.join(","), printer.condition(&summand.condition))
        };
        total.summands.iter().zip(1..).map(tuple).collect()
    }

    fn weight(&self, summand: &Summand) -> String {
        let (factor, weight) = (summand.factor, self.term(&summand.weight));
        let number = summand.weight.value().and_then(Value::as_integer).and_then(|number| number.checked_mul(factor));
        match (number, summand.weight.variable()) {
            (Some(number), _) => number.to_string(),
            _ if factor == 1 => weight.to_string(),
            (_, Some(_)) if factor == -1 => format!("-{weight}"),
            (_, Some(_)) => format!("{factor}*{weight}"),
            (None, None) => format!("{factor}*({weight})"),
        }
    }
}

/// Elements in braces, a line for each if they are several and long.
pub fn braced(elements: &[String]) -> String {
    match elements.join("; ") {
        line if line.is_empty() => "{}".to_owned(),
        line if elements.len() > 1 && line.len() > LINE_WIDTH * 3 / 4 => {
            format!("{{\n        {}\n    }}", elements.join(";\n        "))
        }
        line => format!("{{ {line} }}"),
    }
}
