//! Sentences and terms without variables, and their truth and value.

use std::cell::RefCell;
use std::collections::BTreeSet;

use crate::properties::language::{Date, Orders, Value};

pub type Atoms = BTreeSet<String>;

/// A total with more possible values is too slow to try.
const MOST_OUTCOMES: usize = 40;

#[derive(Clone, Debug)]
pub enum Ground<A = String> {
    Atom(A),
    Not(Box<Ground<A>>),
    And(Vec<Ground<A>>),
    Or(Vec<Ground<A>>),
    /// A comparison with totals in it.
    Measured(Box<Measured<A>>),
    /// An objective, with whether it is maximised. It holds everywhere.
    Objective(bool, Amount<A>),
}

#[derive(Clone, Debug)]
pub struct Measured<A> {
    pub negated: bool,
    pub left: Amount<A>,
    pub relation: &'static str,
    pub right: Amount<A>,
    pub orders: Orders,
    /// Whether the left side is a total on a loop, whose rows have to be derived.
    pub is_recursive: bool,
}

#[derive(Clone, Debug)]
pub enum Amount<A = String> {
    /// Nothing if it is undefined.
    Known(Option<Value>),
    Applied(Operation, Vec<Amount<A>>),
    Sum(Vec<(i64, Ground<A>)>),
    /// The first value whose condition holds.
    First(Vec<(Value, Ground<A>)>),
}

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Function(&'static str),
    Arithmetic(char),
    Shift(char, &'static str),
}

/// What is known of an atom: in the model if the flag is set, and otherwise in a subset of it.
pub type Reading<'a, A> = &'a dyn Fn(&A, bool) -> Option<bool>;

impl Operation {
    /// Integers are not cut to L's range here.
    pub fn apply(self, values: Vec<Value>) -> Option<Value> {
        let operator = match self {
            Self::Function(name) => return Some(Value::Symbol(name.into(), values)),
            Self::Shift(sign, unit) => {
                let amount = values[1].as_integer()?.clamp(-10_000, 10_000) * if sign == '-' { -1 } else { 1 };
                return Some(Date::of(&values[0])?.shifted(amount, unit).value());
            }
            Self::Arithmetic(operator) => operator,
        };
        let (left, right) = (values[0].as_integer()?, values[1].as_integer()?);
        Some(Value::Integer(match operator {
            '+' => left.saturating_add(right),
            '-' => left.saturating_sub(right),
            '*' => left.saturating_mul(right),
            '/' => left.checked_div(right)?,
            _ => left - right * left.checked_div(right)?,
        }))
    }
}

impl<A> Ground<A> {
    pub fn constant(truth: bool) -> Self {
        if truth { Self::And(Vec::new()) } else { Self::Or(Vec::new()) }
    }

    pub fn negation(self) -> Self {
        Self::Not(Box::new(self))
    }

    /// Nothing where too little is known. All that stands under a `not`, or in a total off a loop, is read in the model.
    pub fn truth(&self, read: Reading<'_, A>, in_model: bool) -> Option<bool> {
        match self {
            Self::Atom(atom) => read(atom, in_model),
            Self::Not(inner) => Some(!inner.truth(read, true)?),
            Self::And(parts) | Self::Or(parts) => {
                let decisive = matches!(self, Self::Or(_));
                let mut truth = Some(!decisive);
                for part in parts {
                    match part.truth(read, in_model) {
                        Some(found) if found == decisive => return Some(decisive),
                        Some(_) => {}
                        None => truth = None,
                    }
                }
                truth
            }
            Self::Measured(measured) => {
                let left = measured.left.value(read, in_model || !measured.is_recursive)?;
                let sides = left.zip(measured.right.value(read, true)?);
                let holds = sides.and_then(|(left, right)| measured.orders.holds(&left, measured.relation, &right));
                Some(holds == Some(!measured.negated))
            }
            Self::Objective(..) => Some(true),
        }
    }

    pub fn map<B>(&self, rename: &dyn Fn(&A) -> B) -> Ground<B> {
        let all = |parts: &[Self]| parts.iter().map(|part| part.map(rename)).collect();
        match self {
            Self::Atom(atom) => Ground::Atom(rename(atom)),
            Self::Not(inner) => inner.map(rename).negation(),
            Self::And(parts) => Ground::And(all(parts)),
            Self::Or(parts) => Ground::Or(all(parts)),
            Self::Measured(measured) => {
                let Measured { negated, relation, is_recursive, .. } = **measured;
                let (left, right, orders) =
                    (measured.left.map(rename), measured.right.map(rename), measured.orders.clone());
                Ground::Measured(Box::new(Measured { negated, left, relation, right, orders, is_recursive }))
            }
            Self::Objective(maximizes, amount) => Ground::Objective(*maximizes, amount.map(rename)),
        }
    }
}

impl Ground {
    /// Its truth in `subset`, once all that is read in the model has the truth that it has in `model`.
    pub fn holds(&self, subset: &Atoms, model: &Atoms) -> bool {
        self.truth(&|atom, in_model| Some(if in_model { model } else { subset }.contains(atom)), false) == Some(true)
    }

    pub fn atoms(&self) -> Atoms {
        let atoms = RefCell::new(Atoms::new());
        self.map(&|atom| atoms.borrow_mut().insert(atom.clone()));
        atoms.into_inner()
    }

    /// The atoms that are not read in the model.
    pub fn positive(&self) -> Atoms {
        match self {
            Self::Atom(atom) => [atom.clone()].into(),
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::positive).collect(),
            Self::Measured(measured) => match &measured.left {
                Amount::Sum(rows) if measured.is_recursive => rows.iter().flat_map(|row| row.1.positive()).collect(),
                _ => Atoms::new(),
            },
            Self::Not(_) | Self::Objective(..) => Atoms::new(),
        }
    }
}

impl<A> Amount<A> {
    /// Nothing where too little is known, and `Some(None)` where it is undefined.
    pub fn value(&self, read: Reading<'_, A>, in_model: bool) -> Option<Option<Value>> {
        match self {
            Self::Known(value) => Some(value.clone()),
            Self::Applied(operation, operands) => {
                let values: Vec<_> =
                    operands.iter().map(|operand| operand.value(read, in_model)).collect::<Option<_>>()?;
                Some(values.into_iter().collect::<Option<_>>().and_then(|values| operation.apply(values)))
            }
            Self::Sum(rows) => {
                let mut sum = 0_i64;
                for (weight, condition) in rows {
                    sum = sum.saturating_add(weight * i64::from(condition.truth(read, in_model)?));
                }
                Some(Some(Value::Integer(sum)))
            }
            Self::First(rows) => {
                for (value, condition) in rows {
                    if condition.truth(read, in_model)? {
                        return Some(Some(value.clone()));
                    }
                }
                Some(None)
            }
        }
    }

    /// At least the values that it can have. Nothing if they are too many.
    pub fn outcomes(&self) -> Option<BTreeSet<Value>> {
        let few = |values: BTreeSet<Value>| (values.len() <= MOST_OUTCOMES).then_some(values);
        match self {
            Self::Known(value) => Some(value.iter().cloned().collect()),
            Self::Applied(operation, operands) => {
                few(Self::combinations(operands)?.into_iter().filter_map(|values| operation.apply(values)).collect())
            }
            Self::Sum(rows) => rows.iter().try_fold([Value::Integer(0)].into(), |sums: BTreeSet<_>, (weight, _)| {
                let with =
                    sums.iter().filter_map(Value::as_integer).map(|sum| Value::Integer(sum.saturating_add(*weight)));
                few(&sums | &with.collect())
            }),
            Self::First(rows) => Some(rows.iter().map(|row| row.0.clone()).collect()),
        }
    }

    pub fn combinations(amounts: &[Self]) -> Option<Vec<Vec<Value>>> {
        amounts.iter().try_fold(vec![Vec::new()], |starts, amount| {
            let outcomes = amount.outcomes()?;
            let longer = |start: &Vec<Value>, value: &Value| start.iter().chain([value]).cloned().collect();
            Some(starts.iter().flat_map(|start| outcomes.iter().map(move |value| longer(start, value))).collect())
        })
    }

    /// No integer that it can come to, in any order of adding, is larger than this.
    pub fn magnitude(&self) -> i64 {
        let size = |value: &Value| value.as_integer().map_or(0, i64::saturating_abs);
        match self {
            Self::Known(value) => value.as_ref().map_or(0, size),
            Self::Applied(Operation::Arithmetic('*'), operands) => {
                operands.iter().map(|operand| operand.magnitude().max(1)).fold(1, i64::saturating_mul)
            }
            Self::Applied(_, operands) => operands.iter().map(Self::magnitude).fold(0, i64::saturating_add),
            Self::Sum(rows) => rows.iter().map(|row| row.0.saturating_abs()).fold(0, i64::saturating_add),
            Self::First(rows) => rows.iter().map(|row| size(&row.0)).max().unwrap_or(0),
        }
    }

    fn map<B>(&self, rename: &dyn Fn(&A) -> B) -> Amount<B> {
        match self {
            Self::Known(value) => Amount::Known(value.clone()),
            Self::Applied(operation, operands) => {
                Amount::Applied(*operation, operands.iter().map(|operand| operand.map(rename)).collect())
            }
            Self::Sum(rows) => Amount::Sum(rows.iter().map(|row| (row.0, row.1.map(rename))).collect()),
            Self::First(rows) => Amount::First(rows.iter().map(|row| (row.0.clone(), row.1.map(rename))).collect()),
        }
    }
}
