//! Writes checked terms and literals as L, with values in place of the variables that have them.

use std::fmt::{self, Display, Write};

use super::{Atom, Literal, Operator, PredicateId, Set, Term, VariableId, Vocabulary};
use crate::diagnostic::words::joined;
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
            _ => false,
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
    pub value_of: &'a dyn Fn(VariableId) -> Option<Value>,
}

impl<'a> Wording<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        Self { vocabulary, value_of: &|_| None }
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
        let spell = |id: VariableId| (self.value_of)(id).map_or_else(|| self.variable(id), |value| value.to_string());
        fmt::from_fn(|out| write_term(out, term, &spell, Operator::symbol)).to_string()
    }

    pub fn atom(&self, atom: &Atom) -> String {
        let arguments = atom.arguments.iter().map(|argument| self.term(argument));
        applied(&self.vocabulary.predicate(atom.predicate).name, arguments)
    }

    pub fn literal(&self, literal: &Literal) -> String {
        let not = if literal.negated { "not " } else { "" };
        match &literal.claim {
            super::Claim::Atom(atom) => format!("{not}{}", self.atom(atom)),
            super::Claim::Comparison(parts) => {
                format!("{not}{} {} {}", self.term(&parts.0), parts.1.symbol(), self.term(&parts.2))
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

impl Set {
    /// The set in braces, with at most `most` pieces.
    pub fn sketch(&self, most: usize) -> String {
        let ranges = self.ranges().iter().map(|&(low, high)| match high.abs_diff(low) {
            0 => low.to_string(),
            1 => format!("{low}, {high}"),
            _ => format!("{low}..{high}"),
        });
        let mut pieces = ranges.chain(self.non_integers().map(|member| member.to_string()));
        let mut text = format!("{{{}", joined(pieces.by_ref().take(most), ", "));
        let _ = text.write_str(if pieces.next().is_some() { ", ...}" } else { "}" });
        text
    }
}
