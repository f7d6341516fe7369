//! Interval arithmetic: what a term can come to, without trying its values.

use super::{Operator, Relation, Set, Term, VariableId};
use crate::limits::MAX_INTEGER;
use crate::value::Value;

/// At least the values that something can take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    pub integers: Option<(i32, i32)>,
    pub names: bool,
    pub functions: bool,
}

/// What may go wrong while a term is computed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Risks {
    pub not_integer: bool,
    pub zero_divisor: bool,
    /// A date is shifted. Bounds do not tell dates from other names.
    pub shift: bool,
    pub overflow: bool,
    /// The one division that kills the process: -2147483648, which only overflow gives, by -1.
    pub trap: bool,
}

impl Risks {
    pub fn undefined(self) -> bool {
        self.not_integer || self.zero_divisor || self.shift
    }
}

impl Bounds {
    /// Whatever 32-bit arithmetic can wrap to.
    pub const WRAPPED: Self = Self::between(i32::MIN, i32::MAX);

    pub const fn between(low: i32, high: i32) -> Self {
        Self { integers: Some((low, high)), names: false, functions: false }
    }

    pub fn of(value: &Value) -> Self {
        match value {
            Value::Integer(number) => Self::between(*number, *number),
            Value::Name(_) => Self { names: true, ..Self::default() },
            Value::Function(_) => Self { functions: true, ..Self::default() },
        }
    }

    pub fn join(self, other: Self) -> Self {
        let integers = match (self.integers, other.integers) {
            (Some(one), Some(other)) => Some((one.0.min(other.0), one.1.max(other.1))),
            (one, other) => one.or(other),
        };
        Self { integers, names: self.names || other.names, functions: self.functions || other.functions }
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn has_symbols(self) -> bool {
        self.names || self.functions
    }

    pub fn allows(self, number: i32) -> bool {
        self.integers.is_some_and(|(low, high)| (low..=high).contains(&number))
    }

    pub fn integer_set(self) -> Set {
        self.integers.map_or_else(Set::default, |(low, high)| Set::range(low.max(-MAX_INTEGER), high))
    }

    /// The integers that are in this order to one of the values, if all of those are integers.
    pub fn standing_in(self, relation: Relation) -> Option<Set> {
        let (low, high) = self.integers.filter(|_| !self.has_symbols())?;
        match relation {
            Relation::Less => Some(Set::range(-MAX_INTEGER, high.saturating_sub(1))),
            Relation::AtMost => Some(Set::range(-MAX_INTEGER, high)),
            Relation::Greater => Some(low.checked_add(1).map_or_else(Set::default, |low| Set::range(low, MAX_INTEGER))),
            Relation::AtLeast => Some(Set::range(low.max(-MAX_INTEGER), MAX_INTEGER)),
            Relation::Equal | Relation::Unequal => None,
        }
    }

    /// Whether some two of the values can be ordered.
    pub fn may_be_like(self, other: Self) -> bool {
        (self.integers.is_some() && other.integers.is_some()) || (self.names && other.names)
    }

    /// Whether some two of the values cannot be ordered.
    pub fn may_be_unlike(self, other: Self) -> bool {
        self.functions
            || other.functions
            || (self.names && other.integers.is_some())
            || (other.names && self.integers.is_some())
    }

    fn apply(self, operator: Operator, other: Self, risks: &mut Risks) -> Self {
        risks.not_integer |= self.has_symbols() || other.has_symbols();
        risks.zero_divisor |= operator.divides() && other.allows(0);
        risks.trap |= operator.divides() && self.allows(i32::MIN) && other.allows(-1);
        let widened = |bounds: Self| bounds.integers.map(|(low, high)| (i64::from(low), i64::from(high)));
        let Some((low, high)) =
            widened(self).zip(widened(other)).and_then(|(left, right)| interval(left, operator, right))
        else {
            return Self::default();
        };
        if low < -i64::from(MAX_INTEGER) || high > i64::from(MAX_INTEGER) {
            risks.overflow = true;
            return Self::WRAPPED;
        }
        Self::between(low as i32, high as i32)
    }
}

pub fn interval((a, b): (i64, i64), operator: Operator, (c, d): (i64, i64)) -> Option<(i64, i64)> {
    fn hull(values: impl Iterator<Item = i64> + Clone) -> Option<(i64, i64)> {
        values.clone().min().zip(values.max())
    }
    let divisors = [c, d, 1, -1].into_iter().filter(|divisor| *divisor != 0 && (c..=d).contains(divisor));
    match operator {
        Operator::Add => Some((a + c, b + d)),
        Operator::Subtract => Some((a - d, b - c)),
        Operator::Multiply => hull([a * c, a * d, b * c, b * d].into_iter()),
        Operator::Divide => hull(divisors.flat_map(|divisor| [a / divisor, b / divisor])),
        Operator::Remainder if c == d && c != 0 && a / c == b / c => Some((a % c, b % c)),
        Operator::Remainder => {
            let largest = divisors.map(i64::abs).max()? - 1;
            Some((a.clamp(-largest, 0), b.clamp(0, largest)))
        }
    }
}

impl Term {
    /// Empty if the term is undefined throughout.
    pub fn bounds(&self, of_variable: &impl Fn(VariableId) -> Bounds, risks: &mut Risks) -> Bounds {
        match self {
            Self::Value(value) => Bounds::of(value),
            Self::Variable(variable) => of_variable(*variable),
            Self::Function(_, arguments) => {
                let undefined =
                    arguments.iter().filter(|argument| argument.bounds(of_variable, risks).is_empty()).count();
                Bounds { functions: undefined == 0, ..Bounds::default() }
            }
            Self::Shifted(parts, _) => {
                let [start, amount] = parts.each_ref().map(|part| part.bounds(of_variable, risks));
                risks.shift = true;
                Bounds { names: start.names && amount.integers.is_some(), ..Bounds::default() }
            }
            Self::Arithmetic(first, rest) => {
                rest.iter().fold(first.bounds(of_variable, risks), |left, (operator, operand)| {
                    left.apply(*operator, operand.bounds(of_variable, risks), risks)
                })
            }
        }
    }

    pub fn risks(&self, of_variable: &impl Fn(VariableId) -> Bounds) -> Risks {
        let mut risks = Risks::default();
        self.bounds(of_variable, &mut risks);
        risks
    }

    /// Comparisons that all hold just where the term is defined, leaving out those that the bounds settle.
    pub fn defined_where(&self, of_variable: &impl Fn(VariableId) -> Bounds) -> Vec<(Term, Relation, Term)> {
        let mut conditions = indexmap::IndexSet::with_hasher(rustc_hash::FxBuildHasher);
        self.walk(&mut |term| {
            let Self::Arithmetic(first, rest) = term else { return };
            for (operator, operand) in
                std::iter::once((Operator::Add, &**first)).chain(rest.iter().map(|(operator, term)| (*operator, term)))
            {
                if operand.variable().is_some_and(|variable| of_variable(variable).has_symbols()) {
                    // Only an integer can be ordered against one.
                    conditions.insert((operand.clone(), Relation::AtMost, Self::integer(MAX_INTEGER)));
                }
                if operator.divides() && operand.bounds(of_variable, &mut Risks::default()).allows(0) {
                    conditions.insert((operand.clone(), Relation::Unequal, Self::integer(0)));
                }
            }
        });
        conditions.into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interval_holds_every_result() {
        let intervals = || (-5..=5).flat_map(|low| (low..=5).map(move |high| (low, high)));
        for (left, right, operator) in
            intervals().flat_map(|a| intervals().flat_map(move |b| Operator::ALL.map(|op| (a, b, op))))
        {
            let bounds = Bounds::between(left.0, left.1).apply(
                operator,
                Bounds::between(right.0, right.1),
                &mut Risks::default(),
            );
            for (x, y) in (left.0..=left.1).flat_map(|x| (right.0..=right.1).map(move |y| (x, y))) {
                if let Ok(result) = operator.apply(x, y) {
                    assert!(bounds.allows(result), "{x} {operator:?} {y} is outside {bounds:?}");
                }
            }
        }
    }
}
