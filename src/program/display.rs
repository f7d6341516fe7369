//! Writes checked terms and literals as L, with values in place of the variables that have them.

use std::fmt::{self, Display, Write};

use super::{
    Atom, Claim, Comparison, Formula, Literal, Measure, Operator, PredicateId, Program, Set, Term, Total, VariableId,
    Vocabulary,
};
use crate::diagnostic::words::joined;
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_LISTED;
use crate::value::{Value, write_applied};

/// Writes a term. ASP shares all of its syntax but the operators, so `variable` and `symbol` spell those.
pub fn write_term(
    out: &mut fmt::Formatter<'_>,
    term: &Term,
    variable: &dyn Fn(VariableId) -> String,
    symbol: fn(Operator) -> &'static str,
) -> fmt::Result {
    let operand = |out: &mut fmt::Formatter<'_>, operand: &Term, in_sum: bool| {
        let text = fmt::from_fn(|out| write_term(out, operand, variable, symbol));
        let enclose = match operand {
            Term::Arithmetic(_, rest) => !in_sum || rest[0].0.is_additive(),
            Term::Value(Value::Integer(number)) => *number < 0,
            Term::Variable(id) => variable(*id).starts_with('-'),
            Term::Shifted(..) => true,
            Term::Value(_) | Term::Function(..) => false,
        };
        if enclose { write!(out, "({text})") } else { text.fmt(out) }
    };
    match term {
        Term::Value(value) => value.fmt(out),
        Term::Variable(id) => out.write_str(&variable(*id)),
        Term::Function(name, arguments) => write_applied(
            out,
            name,
            arguments.iter().map(|argument| fmt::from_fn(|out| write_term(out, argument, variable, symbol))),
        ),
        Term::Shifted(parts, unit) => {
            write_term(out, &parts[0], variable, symbol)?;
            match parts[1].negation_of() {
                Some(earlier) => {
                    out.write_str(" - ")?;
                    operand(out, &earlier, true)?;
                }
                None => {
                    out.write_str(" + ")?;
                    operand(out, &parts[1], true)?;
                }
            }
            write!(out, " {}", unit.word())
        }
        Term::Arithmetic(first, rest) => {
            operand(out, first, rest[0].0.is_additive())?;
            rest.iter().try_for_each(|(operator, term)| {
                out.write_str(symbol(*operator))?;
                operand(out, term, operator.is_additive())
            })
        }
    }
}

/// Puts parts of a program into words.
#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub vocabulary: &'a Vocabulary,
    /// What to write in place of a variable, such as its value.
    pub spelling: &'a dyn Fn(VariableId) -> Option<String>,
}

impl<'a> Wording<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        Self { vocabulary, spelling: &|_| None }
    }

    /// A variable's name. That of an unnamed quantifier goes by its type.
    pub fn variable(&self, id: VariableId) -> String {
        self.vocabulary.variable(id).name.as_ref().map_or_else(|| self.type_name(id), ToString::to_string)
    }

    pub fn type_name(&self, variable: VariableId) -> String {
        self.vocabulary.type_of(variable).name.as_deref().unwrap_or("value").to_owned()
    }

    /// `X = 1, Y = a`.
    pub fn bindings<'v>(&self, bindings: impl IntoIterator<Item = &'v (VariableId, Value)>) -> String {
        joined(bindings.into_iter().map(|(variable, value)| format!("{} = {value}", self.variable(*variable))), ", ")
    }

    /// `p/2`.
    pub fn signature(&self, predicate: PredicateId) -> String {
        let predicate = self.vocabulary.predicate(predicate);
        format!("{}/{}", predicate.name, predicate.arity)
    }

    pub fn term(&self, term: &Term) -> String {
        let spell = |id: VariableId| (self.spelling)(id).unwrap_or_else(|| self.variable(id));
        fmt::from_fn(|out| write_term(out, term, &spell, Operator::symbol)).to_string()
    }

    pub fn atom(&self, atom: &Atom) -> String {
        let arguments = atom.arguments.iter().map(|argument| self.term(argument));
        applied(&self.vocabulary.predicate(atom.predicate).name, arguments)
    }

    pub fn literal(&self, literal: &Literal) -> String {
        let not = if literal.negated { "not " } else { "" };
        let compared = |wording: &Wording<'_>, (left, relation, right): &Comparison| {
            format!("{not}{} {} {}", wording.term(left), relation.symbol(), wording.term(right))
        };
        match &literal.claim {
            Claim::Atom(atom) => format!("{not}{}", self.atom(atom)),
            Claim::Comparison(comparison) => compared(self, comparison),
            Claim::Measured(measured) => {
                let spelling = |id: VariableId| {
                    (self.spelling)(id).or_else(|| {
                        measured.totals.iter().find(|total| total.result == id).map(|total| self.total(total))
                    })
                };
                compared(&Wording { spelling: &spelling, ..*self }, &measured.comparison)
            }
        }
    }

    pub fn total(&self, total: &Total) -> String {
        let condition = || self.formula(&total.condition);
        match &total.measure {
            Measure::Count(atom) => match total.condition.parts() {
                [_, more @ ..] if !more.is_empty() => {
                    format!("|{{{} where {}}}|", self.atom(atom), self.formula(&Formula::And(more.to_vec())))
                }
                _ => format!("|{{{}}}|", self.atom(atom)),
            },
            Measure::Sum(term) => format!("sum{{{} where {}}}", self.term(term), condition()),
            Measure::Extreme { extreme, term, default } => {
                let default =
                    default.as_ref().map(|default| format!(" else {}", self.term(default))).unwrap_or_default();
                format!("{}{{{} where {}{default}}}", extreme.word(), self.term(term), condition())
            }
        }
    }

    pub fn formula(&self, formula: &Formula) -> String {
        let part = |part: &Formula| match part {
            Formula::And(parts) | Formula::Or(parts) if parts.len() > 1 && formula.parts().len() > 1 => {
                format!("({})", self.formula(part))
            }
            Formula::Literal(_) | Formula::And(_) | Formula::Or(_) | Formula::Not(_) | Formula::Quantified(..) => {
                self.formula(part)
            }
        };
        match formula {
            Formula::Literal(literal) => self.literal(literal),
            Formula::And(parts) => joined(parts.iter().map(part), " and "),
            Formula::Or(parts) => joined(parts.iter().map(part), " or "),
            Formula::Not(inner) => format!("not ({})", self.formula(inner)),
            Formula::Quantified(quantifier, variables, inner) => {
                let named = variables.iter().filter(|&&id| self.vocabulary.variable(id).name.is_some());
                let binders = named
                    .map(|&id| format!("for {} {} {}, ", quantifier.word(), self.type_name(id), self.variable(id)));
                let spelling = |id: VariableId| {
                    (self.spelling)(id).or_else(|| {
                        let is_unnamed = variables.contains(&id) && self.vocabulary.variable(id).name.is_none();
                        is_unnamed.then(|| format!("{} {}", quantifier.word(), self.type_name(id)))
                    })
                };
                joined(binders, "") + &Wording { spelling: &spelling, ..*self }.formula(inner)
            }
        }
    }
}

pub fn applied<T: Display>(name: &str, arguments: impl IntoIterator<Item = T>) -> String {
    let mut text = String::new();
    // Writing to a string cannot fail.
    let _ = write_applied(&mut text, name, arguments);
    text
}

impl Program {
    /// The name with this text, which prints as this program would read it.
    pub fn name(&self, text: &str) -> Value {
        Value::name(text).shadowed_by(&|name| self.constants.iter().any(|constant| constant.name == *name))
    }
}

impl Set {
    /// The set in braces, with at most `most` pieces.
    pub fn sketch(&self, most: usize) -> String {
        let ranges = self.ranges().iter().map(|&(low, high)| match high.abs_diff(low) {
            0 => low.to_string(),
            1 => format!("{low}, {high}"),
            _ => format!("{low}..{high}"),
        });
        let unlisted = match (self.unlisted().dates, self.unlisted().words) {
            (_, true) => Some("any name"),
            (true, false) => Some("any date"),
            (false, false) => None,
        };
        let mut pieces =
            ranges.chain(unlisted.map(str::to_owned)).chain(self.non_integers().map(|member| member.to_string()));
        let mut text = format!("{{{}", joined(pieces.by_ref().take(most), ", "));
        let _ = text.write_str(if pieces.next().is_some() { ", ...}" } else { "}" });
        text
    }
}

impl Vocabulary {
    /// The refusal to list a variable's type.
    pub fn too_wide(&self, id: VariableId) -> Problem {
        let (variable, size, name) = (self.variable(id), self.values(id).len(), Wording::new(self).type_name(id));
        let subject = variable.name.as_ref().map_or_else(|| "it".to_owned(), |name| format!("`{name}`"));
        let (message, help) = if self.type_of(id).is_unlisted {
            let help = format!(
                "a condition must give {subject} its values: an atom that is not under `not`, or an `=`. For use after a `where`, it cannot depend on the rule's own head"
            );
            (format!("the members of `{name}` cannot be listed"), help)
        } else {
            let size = if size == u64::MAX { "countless".to_owned() } else { size.to_string() };
            let help = format!("narrow the type, or add a condition after `if` that gives {subject} its values");
            (
                format!("this would go through all {size} members of `{name}`"),
                format!("at most {MAX_LISTED} can be listed; {help}"),
            )
        };
        Problem::new(Code::TypeTooWide, variable.span, message).help(help)
    }
}
