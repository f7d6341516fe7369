//! Totals, and the arithmetic around them. The solver compares these as whole sums, so no step of them overflows.

use std::fmt;

use super::bindings::Bindings;
use crate::limits::MAX_INTEGER;
use crate::program::{Comparison, Operator, Order, Relation, Term, VariableId};
use crate::value::Value;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exact {
    Value(Value),
    /// An integer that is too large to be a value.
    Large(i128),
}

impl Exact {
    pub fn integer(number: i128) -> Self {
        match i32::try_from(number) {
            Ok(small) if small >= -MAX_INTEGER => Self::Value(Value::Integer(small)),
            _ => Self::Large(number),
        }
    }

    pub fn as_integer(&self) -> Option<i128> {
        match self {
            Self::Value(value) => value.as_integer().map(i128::from),
            Self::Large(number) => Some(*number),
        }
    }

    pub fn as_value(&self) -> Option<&Value> {
        match self {
            Self::Value(value) => Some(value),
            Self::Large(_) => None,
        }
    }

    /// Whether a comparison holds, or nothing where it is undefined.
    pub fn stands(&self, relation: Relation, other: &Self, order: &Order) -> Option<bool> {
        if let (Self::Value(left), Self::Value(right)) = (self, other) {
            return order.holds(left, relation, right);
        }
        let Some((left, right)) = self.as_integer().zip(other.as_integer()) else {
            return (!relation.orders()).then_some(relation == Relation::Unequal);
        };
        order.holds(&Value::Integer(left.cmp(&right) as i32), relation, &Value::Integer(0))
    }
}

impl fmt::Display for Exact {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(value) => value.fmt(out),
            Self::Large(number) => number.fmt(out),
        }
    }
}

impl Bindings<'_> {
    /// The two sides, given the totals in them by their results' variables. Nothing for one that is undefined.
    pub fn sides(&self, (left, _, right): &Comparison, totals: &[(VariableId, Exact)]) -> [Option<Exact>; 2] {
        [left, right]
            .map(|side| if totals.is_empty() { self.value(side).map(Exact::Value) } else { self.exactly(side, totals) })
    }

    fn exactly(&self, term: &Term, totals: &[(VariableId, Exact)]) -> Option<Exact> {
        let total = |variable: VariableId| totals.iter().find(|total| total.0 == variable).map(|total| &total.1);
        if let Term::Arithmetic(first, rest) = term {
            let number = |term: &Term| self.exactly(term, totals)?.as_integer();
            let result = rest.iter().try_fold(number(first)?, |left, (operator, right)| match operator {
                Operator::Add => left.checked_add(number(right)?),
                Operator::Subtract => left.checked_sub(number(right)?),
                Operator::Multiply => left.checked_mul(number(right)?),
                Operator::Divide => left.checked_div(number(right)?),
                Operator::Remainder => left.checked_rem(number(right)?),
            });
            return result.map(Exact::integer);
        }
        let value_of = |variable: VariableId| total(variable).map_or_else(|| self.get(variable), Exact::as_value);
        term.variable().and_then(total).cloned().or_else(|| term.evaluate(&value_of).ok().map(Exact::Value))
    }
}
