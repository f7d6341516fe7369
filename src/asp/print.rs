//! Writes lowered rules in clingo's syntax.

use std::fmt::{self, Display, Formatter};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Element, Head, Kind, Literal, Rule, Sign, comparisons};
use crate::diagnostic::words::{joined, recased};
use crate::limits::MAX_INTEGER;
use crate::program::display::write_term;
use crate::program::{Atom, Operator, Set, Term, VariableId, Vocabulary};
use crate::value::write_applied;

/// A rule longer than this gets a line for each literal.
const LINE_WIDTH: usize = 100;
/// Members of a type that share a line.
const MEMBERS_IN_A_LINE: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reader {
    Person,
    /// The embedded engine, for which no comparison is written plainly.
    #[cfg(feature = "solve")]
    Engine,
}

/// A rule, with its full stop and line end.
pub fn rule(rule: &Rule, vocabulary: &Vocabulary, reader: Reader) -> String {
    let plain = reader == Reader::Person && comparisons::are_harmless(rule);
    let printer = Printer { vocabulary, names: variable_names(rule, vocabulary), plain };
    let head = match &rule.head {
        Head::Never | Head::Objective(_) => String::new(),
        Head::Atom(atom) => printer.atom(atom).to_string(),
        Head::Choice(atom) => format!("{{ {} }}", printer.atom(atom)),
        Head::Disjunction(elements) => joined(elements.iter().map(|element| printer.element(element)), " ; "),
        Head::Members(predicate, of_type) => {
            return members(&vocabulary.predicate(*predicate).name, &vocabulary.types[of_type.index()].members);
        }
    };
    if rule.body.is_empty() {
        return if head.is_empty() { ":- #true.\n".to_owned() } else { head + ".\n" };
    }
    let literals: Vec<String> = rule.body.iter().map(|literal| printer.literal(literal)).collect();
    let fits = literals.iter().map(|literal| literal.len() + 2).sum::<usize>() + head.len() <= LINE_WIDTH;
    let space = if fits || literals.len() == 1 { " " } else { "\n    " };
    let mut text = if head.is_empty() { ":-".to_owned() } else { head + " :-" };
    for (position, (written, literal)) in literals.iter().zip(&rule.body).enumerate() {
        // A comma would go on with the literal's own condition.
        let is_conditional = matches!(literal, Literal::Every(_) | Literal::IntegerIf(..));
        let end = if position + 1 == literals.len() {
            ".\n"
        } else if is_conditional {
            ";"
        } else {
            ","
        };
        text.extend([space, written, end]);
    }
    text
}

/// The user's names where they are free; otherwise one made from the type's name.
fn variable_names(rule: &Rule, vocabulary: &Vocabulary) -> FxHashMap<VariableId, String> {
    let mut variables = rule.variables();
    variables.extend(rule.elements().flat_map(|element| &element.locals));
    variables.sort_by_key(|&variable| vocabulary.variable(variable).name.is_none());
    let (mut taken, mut numbers) = (FxHashSet::default(), FxHashMap::<String, usize>::default());
    let name_of = |variable: VariableId| {
        let own = vocabulary.variable(variable).name.as_deref().map(str::to_owned);
        let stem = own.unwrap_or_else(|| recased(vocabulary.type_of(variable).name.as_deref().unwrap_or("value")));
        let mut name = stem.clone();
        while !taken.insert(name.clone()) {
            let number = numbers.entry(stem.clone()).or_insert(1);
            *number += 1;
            name = format!("{stem}{number}");
        }
        (variable, name)
    };
    variables.into_iter().map(name_of).collect()
}

struct Printer<'a> {
    vocabulary: &'a Vocabulary,
    names: FxHashMap<VariableId, String>,
    plain: bool,
}

impl Printer<'_> {
    fn term(&self, term: &Term) -> impl Display {
        let symbol = |operator: Operator| if operator == Operator::Remainder { "\\" } else { operator.symbol() };
        fmt::from_fn(move |out| write_term(out, term, &|variable| self.names[&variable].clone(), symbol))
    }

    fn atom(&self, atom: &Atom) -> impl Display {
        let name = &self.vocabulary.predicate(atom.predicate).name;
        fmt::from_fn(move |out| write_applied(out, name, atom.arguments.iter().map(|argument| self.term(argument))))
    }

    fn condition(&self, element: &Element) -> String {
        joined(element.condition.iter().map(|literal| self.literal(literal)), ", ")
    }

    fn element(&self, element: &Element) -> String {
        let colon = if element.condition.is_empty() { "" } else { " : " };
        format!("{}{colon}{}", self.atom(&element.atom), self.condition(element))
    }

    fn literal(&self, literal: &Literal) -> String {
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
            Literal::Total(_) => unreachable!("the checker makes no totals"),
            Literal::Count(count) => {
                let counted = joined(count.counted.iter().map(|variable| &self.names[variable]), ",");
                let tuple = if counted.is_empty() { "1" } else { &counted };
                let comma = if count.element.condition.is_empty() { "" } else { ", " };
                let (atom, condition) = (self.atom(&count.element.atom), self.condition(&count.element));
                let (number, lower) =
                    (format!("#count{{ {tuple} : {atom}{comma}{condition} }}"), self.term(&count.lower));
                match &count.upper {
                    Some(upper) => format!("not {lower} <= {number} <= {}", self.term(upper)),
                    None => format!("{number} >= {lower}"),
                }
            }
            // `a` is the first name, and the empty string lies between names and functional terms.
            Literal::Kind(term, Kind::Integer) => format!("{} < a", self.term(term)),
            Literal::Kind(term, Kind::NotInteger) => format!("{} >= a", self.term(term)),
            Literal::Kind(term, Kind::NotFunction) => format!("{} < \"\"", self.term(term)),
            Literal::IntegerIf(first, second) => format!("{} < a : {} < a", self.term(second), self.term(first)),
        }
    }
}

fn members(name: &str, set: &Set) -> String {
    pieces(set).chunks(MEMBERS_IN_A_LINE).map(|line| format!("{name}({}).\n", line.join("; "))).collect()
}

/// Ranges, symbols and pools that together stand for the set.
fn pieces(set: &Set) -> Vec<String> {
    let range = |low: i32, high: i32| if low == high { low.to_string() } else { format!("{low}..{high}") };
    let mut pieces = Vec::new();
    for &(low, high) in set.ranges() {
        // Clingo never gets to the end of a range that ends at the largest integer.
        if high == MAX_INTEGER && low < high {
            pieces.extend([range(low, high - 1), range(high, high)]);
        } else {
            pieces.push(range(low, high));
        }
    }
    pieces.extend(set.symbols().iter().map(ToString::to_string));
    for shape in set.shapes() {
        let pool = |argument: &Set| match &self::pieces(argument)[..] {
            [only] => only.clone(),
            several => format!("({})", several.join(";")),
        };
        let write = |out: &mut Formatter<'_>| write_applied(out, &shape.name, shape.arguments.iter().map(pool));
        pieces.push(fmt::from_fn(write).to_string());
    }
    pieces
}
