//! Terms that may be undefined, and the ways in which they are.

use super::possibility::bounds_in;
use crate::program::search::{Cell, Witness};
use crate::program::{Fault, Literal, Term};
use crate::source::Span;

/// The terms of a literal, a head or a total, and what they must be.
pub struct Subject<'a> {
    pub terms: Vec<&'a Term>,
    pub need: Need,
    pub span: Span,
    /// What comes of an undefined term here.
    pub effect: &'static str,
    /// Its totals, by whose results the terms speak of them.
    pub literal: Option<&'a Literal>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Values,
    Integers,
    /// Two terms that can be ordered against each other.
    Order,
}

impl Subject<'_> {
    pub fn may_be_undefined(&self, cell: &Cell<'_>) -> bool {
        let values: Vec<_> = self.terms.iter().map(|term| term.evaluate(&|variable| cell.value(variable))).collect();
        let needs_integer = self.need == Need::Integers;
        let fails = self.terms.iter().zip(&values).any(|(term, value)| match value {
            Err(Fault::Unbound) => {
                term.risks(&|variable| cell.bounds(variable)).undefined()
                    || (needs_integer && bounds_in(term, cell).has_symbols())
            }
            Err(Fault::NotInteger | Fault::NotDate | Fault::DivisionByZero) => true,
            // That is an error when solving.
            Err(Fault::Overflow) => false,
            Ok(value) => needs_integer && value.as_integer().is_none(),
        });
        fails
            || (self.need == Need::Order
                && match &values[..] {
                    [Ok(left), Ok(right)] => cell.order().compare(left, right).is_none(),
                    _ if !values.contains(&Err(Fault::Unbound)) => false,
                    _ => {
                        let (one, other) = (bounds_in(self.terms[0], cell), bounds_in(self.terms[1], cell));
                        one.may_be_unlike(other) || (one.names && other.names && !cell.order().chains().is_empty())
                    }
                })
    }

    /// What goes wrong at these values, and how to mend it.
    pub fn fault(&self, witness: &Witness) -> (&'static str, &'static str) {
        let value_of = |variable| witness.iter().find(|(own, _)| *own == variable).map(|(_, value)| value);
        let values: Result<Vec<_>, _> = self.terms.iter().map(|term| term.evaluate(&value_of)).collect();
        match values {
            Err(Fault::DivisionByZero) => ("divides by zero", "add a condition that the divisor is not 0"),
            Err(Fault::NotDate) => ("shifts what is not a date", "give the variable the type `date`"),
            Ok(values) if self.need == Need::Order && values.iter().all(|value| value.as_name().is_some()) => (
                "orders names that no ordered type has both of",
                "give the variable the ordered type, or give each name a place in it",
            ),
            Ok(_) if self.need == Need::Order => {
                ("orders unlike values", "use a type of only integers, or of only names")
            }
            Ok(_) | Err(Fault::NotInteger | Fault::Unbound | Fault::Overflow) => {
                ("computes with what is not a number", "give the variable a type of integers")
            }
        }
    }
}
