//! Terms, literals and totals in clingo's syntax.

use std::fmt::{self, Display};

use rustc_hash::{FxHashMap, FxHashSet};

use super::values::pieces;
use crate::asp::{Element, Function, Kind, Literal, Rule, Sign, Summand, Total, Variables, comparisons};
use crate::diagnostic::words::{joined, recased};
use crate::program::display::write_term;
use crate::program::{Atom, Extreme, Operator, Relation, Term, VariableId, Vocabulary};
use crate::value::{Value, write_applied};

/// A rule longer than this gets a line for each literal.
pub const LINE_WIDTH: usize = 100;

pub struct Printer<'a> {
    vocabulary: &'a Vocabulary,
    names: FxHashMap<VariableId, String>,
    plain: bool,
}

impl<'a> Printer<'a> {
    pub fn new(rule: &Rule, vocabulary: &'a Vocabulary) -> Self {
        let mut variables = rule.variables();
        variables.extend(rule.elements().flat_map(|element| &element.locals));
        Self { vocabulary, names: FxHashMap::default(), plain: comparisons::are_harmless(rule) }.naming(variables)
    }

    /// Names more variables: as the user did where that name is free, and otherwise after their types.
    fn naming(&self, mut variables: Variables) -> Self {
        let (vocabulary, mut names) = (self.vocabulary, self.names.clone());
        variables.sort_by_key(|&variable| vocabulary.variable(variable).name.is_none());
        let mut taken: FxHashSet<_> = names.values().cloned().collect();
        let mut numbers = FxHashMap::<String, usize>::default();
        for variable in variables {
            let own = vocabulary.variable(variable).name.as_deref().map(str::to_owned);
            let stem = own.unwrap_or_else(|| recased(vocabulary.type_of(variable).name.as_deref().unwrap_or("value")));
            let mut name = stem.clone();
            while !taken.insert(name.clone()) {
                let number = numbers.entry(stem.clone()).or_insert(1);
                *number += 1;
                name = format!("{stem}{number}");
            }
            names.insert(variable, name);
        }
        Self { names, ..*self }
    }

    pub fn term(&self, term: &Term) -> impl Display {
        let symbol = |operator: Operator| if operator == Operator::Remainder { "\\" } else { operator.symbol() };
        fmt::from_fn(move |out| write_term(out, term, &|variable| self.names[&variable].clone(), symbol))
    }

    pub fn atom(&self, atom: &Atom) -> impl Display {
        let name = &self.vocabulary.predicate(atom.predicate).name;
        fmt::from_fn(move |out| write_applied(out, name, atom.arguments.iter().map(|argument| self.term(argument))))
    }

    pub fn condition(&self, literals: &[Literal]) -> String {
        joined(literals.iter().map(|literal| self.literal(literal)), ", ")
    }

    pub fn element(&self, element: &Element) -> String {
        let colon = if element.condition.is_empty() { "" } else { " : " };
        format!("{}{colon}{}", self.atom(&element.atom), self.condition(&element.condition))
    }

    pub fn literal(&self, literal: &Literal) -> String {
        match literal {
            Literal::Atom(Sign::Positive, atom) => self.atom(atom).to_string(),
            Literal::Atom(Sign::Not, atom) => format!("not {}", self.atom(atom)),
            Literal::Atom(Sign::NotNot, atom) => format!("not not {}", self.atom(atom)),
            Literal::Compare(left, relation, right) if self.plain || comparisons::is_inert(left, *relation, right) => {
                format!("{} {} {}", self.term(left), relation.symbol(), self.term(right))
            }
            Literal::Compare(left, relation, right) => {
                format!("({},) {} ({},)", self.term(left), relation.symbol(), self.term(right))
            }
            Literal::Member(variable, of_type) => {
                let members = &self.vocabulary.types[of_type.index()].members;
                format!("{} = ({})", self.names[variable], joined(pieces(members), ";"))
            }
            Literal::Every(element) => self.element(element),
            Literal::Total(total) => self.total(total),
            Literal::Count(count) => {
                let counted = joined(count.counted.iter().map(|variable| &self.names[variable]), ",");
                let tuple = if counted.is_empty() { "1" } else { &counted };
                let comma = if count.element.condition.is_empty() { "" } else { ", " };
                let (atom, condition) = (self.atom(&count.element.atom), self.condition(&count.element.condition));
                let (number, lower) =
                    (format!("#count{{ {tuple} : {atom}{comma}{condition} }}"), self.term(&count.lower));
                match &count.upper {
                    Some(upper) => format!("not {lower} <= {number} <= {}", self.term(upper)),
                    None => format!("{number} >= {lower}"),
                }
            }
            // Clingo's order is integers, bare names from `a`, quoted ones from `""`, and functions from `(#inf,)`.
            Literal::Kind(term, Kind::Integer) => format!("{} < a", self.term(term)),
            Literal::Kind(term, Kind::NotInteger) => format!("{} >= a", self.term(term)),
            Literal::Kind(term, Kind::NotFunction) => format!("{} < \"\"", self.term(term)),
            Literal::Kind(term, Kind::NotFunctionQuoted) => format!("{} < (#inf,)", self.term(term)),
            Literal::IntegerIf(first, second) => format!("{} < a : {} < a", self.term(second), self.term(first)),
        }
    }

    fn total(&self, total: &Total) -> String {
        let is_count = matches!(&total.summands[..], [only] if only.factor == 1 && only.weight == Term::integer(1));
        let word = match total.function {
            Function::Sum if is_count => "count",
            Function::Sum => "sum",
            Function::Extreme(extreme, _) => extreme.word(),
        };
        let tuples = self.tuples(total, if word == "count" { None } else { Some("") }, total.summands.len() > 1);
        let aggregate = format!("#{word}{}", braced(&tuples));
        let guard = |(relation, term): &(Relation, Term)| format!(" {} {}", relation.symbol(), self.term(term));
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
            let printer = self.naming(summand.locals.iter().copied().collect());
            let mut parts = Vec::from_iter(priority.map(|priority| printer.weight(summand) + priority));
            if total.function == Function::Sum {
                let key = summand
                    .key
                    .iter()
                    .filter(|term| priority.is_none() || summand.factor == 0 || **term != summand.weight);
                parts.extend(key.map(|term| printer.term(term).to_string()));
                parts.extend((numbered || parts.is_empty()).then(|| number.to_string()));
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
