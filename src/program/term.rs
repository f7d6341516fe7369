//! Terms with variables, and their values.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::bounds::Risks;
use super::{Operator, Relation, Set, VariableId};
use crate::date::{self, Unit};
use crate::limits::MAX_INTEGER;
use crate::value::{Name, Value};

/// A term without variables is always a `Value`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Value(Value),
    Variable(VariableId),
    Function(Name, Box<[Term]>),
    /// Operators of one precedence, applied from the left. A list, so that long chains need no recursion.
    Arithmetic(Box<Term>, Box<[(Operator, Term)]>),
    /// A date, and how many units later. It stands only in comparisons.
    Shifted(Box<[Term; 2]>, Unit),
}

/// Why a term has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Unbound,
    NotInteger,
    NotDate,
    DivisionByZero,
    Overflow,
}

/// `factor * variable + offset`.
#[derive(Clone, Copy, Debug)]
pub struct Linear {
    pub variable: VariableId,
    pub factor: i64,
    pub offset: i64,
}

impl Operator {
    pub fn apply(self, left: i32, right: i32) -> Result<i32, Fault> {
        let result = match self {
            _ if self.divides() && right == 0 => return Err(Fault::DivisionByZero),
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div(right),
            Self::Remainder => left.checked_rem(right),
        };
        result.filter(|&number| number >= -MAX_INTEGER).ok_or(Fault::Overflow)
    }
}

impl Term {
    pub fn integer(number: i32) -> Self {
        Self::Value(Value::Integer(number))
    }

    pub fn function(name: Name, arguments: Vec<Term>) -> Self {
        match arguments.iter().map(|argument| argument.value().cloned()).collect() {
            Some(values) => Self::Value(Value::function(name, values)),
            None => Self::Function(name, arguments.into()),
        }
    }

    pub fn value(&self) -> Option<&Value> {
        match self {
            Self::Value(value) => Some(value),
            Self::Variable(_) | Self::Function(..) | Self::Arithmetic(..) | Self::Shifted(..) => None,
        }
    }

    pub fn variable(&self) -> Option<VariableId> {
        match self {
            Self::Variable(variable) => Some(*variable),
            Self::Value(_) | Self::Function(..) | Self::Arithmetic(..) | Self::Shifted(..) => None,
        }
    }

    /// Whether its value is computed, as a number or as a date.
    pub fn is_arithmetic(&self) -> bool {
        match self {
            Self::Arithmetic(..) | Self::Shifted(..) => true,
            Self::Value(_) | Self::Variable(_) | Self::Function(..) => false,
        }
    }

    pub fn has_arithmetic(&self) -> bool {
        let mut found = false;
        self.walk(&mut |term| found |= term.is_arithmetic());
        found
    }

    /// Visits this term and all inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        match self {
            Self::Function(_, arguments) => arguments.iter().for_each(|argument| argument.walk(visit)),
            Self::Arithmetic(first, rest) => {
                first.walk(visit);
                rest.iter().for_each(|(_, operand)| operand.walk(visit));
            }
            Self::Shifted(parts, _) => parts.iter().for_each(|part| part.walk(visit)),
            Self::Value(_) | Self::Variable(_) => {}
        }
    }

    /// Visits the outermost arithmetic terms, which the visitor may replace.
    pub fn for_each_computation(&mut self, visit: &mut impl FnMut(&mut Term)) {
        match self {
            Self::Function(_, arguments) => {
                arguments.iter_mut().for_each(|argument| argument.for_each_computation(visit))
            }
            Self::Arithmetic(..) | Self::Shifted(..) => visit(self),
            Self::Value(_) | Self::Variable(_) => {}
        }
    }

    pub fn for_each_variable(&self, visit: &mut impl FnMut(VariableId)) {
        self.walk(&mut |term| {
            if let Self::Variable(variable) = term {
                visit(*variable);
            }
        });
    }

    pub fn variables(&self) -> Vec<VariableId> {
        Self::variables_of([self])
    }

    /// Each variable once, in the order of the text.
    pub fn variables_of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<VariableId> {
        let mut found = IndexSet::with_hasher(FxBuildHasher);
        for term in terms {
            term.for_each_variable(&mut |variable| _ = found.insert(variable));
        }
        found.into_iter().collect()
    }

    #[inline]
    pub fn evaluate<'v>(&self, value_of: &impl Fn(VariableId) -> Option<&'v Value>) -> Result<Value, Fault> {
        match self {
            Self::Value(value) => Ok(value.clone()),
            Self::Variable(variable) => value_of(*variable).cloned().ok_or(Fault::Unbound),
            Self::Arithmetic(..) => self.number(value_of).map(Value::Integer),
            Self::Function(name, arguments) => {
                let values = arguments.iter().map(|argument| argument.evaluate(value_of));
                Ok(Value::function(name.clone(), values.collect::<Result<_, _>>()?))
            }
            Self::Shifted(parts, unit) => {
                let (start, amount) = (parts[0].evaluate(value_of)?, parts[1].evaluate(value_of)?);
                let (start, amount) =
                    (date::of(&start).ok_or(Fault::NotDate)?, amount.as_integer().ok_or(Fault::NotInteger)?);
                date::shifted(start, amount, *unit).ok_or(Fault::Overflow)
            }
        }
    }

    fn number<'v>(&self, value_of: &impl Fn(VariableId) -> Option<&'v Value>) -> Result<i32, Fault> {
        let number = match self {
            Self::Value(value) => value.as_integer(),
            Self::Variable(variable) => value_of(*variable).ok_or(Fault::Unbound)?.as_integer(),
            Self::Function(..) | Self::Shifted(..) => self.evaluate(value_of)?.as_integer(),
            Self::Arithmetic(first, rest) => {
                let apply = |left, (operator, right): &(Operator, Term)| operator.apply(left, right.number(value_of)?);
                return rest.iter().try_fold(first.number(value_of)?, apply);
            }
        };
        number.ok_or(Fault::NotInteger)
    }

    /// The linear form of arithmetic over one occurrence of one variable. Such a term can be solved for it.
    pub fn linear(&self) -> Option<Linear> {
        let Self::Arithmetic(first, rest) = self else {
            return self.variable().map(|variable| Linear { variable, factor: 1, offset: 0 });
        };
        let parts = |term: &Term| match term {
            Self::Value(value) => Some((None, 0, i64::from(value.as_integer()?))),
            Self::Variable(_) | Self::Function(..) | Self::Arithmetic(..) | Self::Shifted(..) => {
                term.linear().map(|linear| (Some(linear.variable), linear.factor, linear.offset))
            }
        };
        let (mut variable, mut factor, mut offset) = parts(first)?;
        for (operator, operand) in rest {
            let (other, other_factor, other_offset) = parts(operand)?;
            variable = if variable.is_some() && other.is_some() { return None } else { variable.or(other) };
            (factor, offset) = match operator {
                Operator::Add => (factor.checked_add(other_factor)?, offset.checked_add(other_offset)?),
                Operator::Subtract => (factor.checked_sub(other_factor)?, offset.checked_sub(other_offset)?),
                Operator::Multiply => (
                    factor.checked_mul(other_offset)?.checked_add(other_factor.checked_mul(offset)?)?,
                    offset.checked_mul(other_offset)?,
                ),
                Operator::Divide | Operator::Remainder => return None,
            };
        }
        (factor != 0).then_some(Linear { variable: variable?, factor, offset })
    }

    /// Whether the values of all its variables follow from the term's value.
    pub fn is_pattern(&self) -> bool {
        match self {
            Self::Function(_, arguments) => arguments.iter().all(Self::is_pattern),
            Self::Arithmetic(..) => self.linear().is_some(),
            Self::Shifted(..) => false,
            Self::Value(_) | Self::Variable(_) => true,
        }
    }

    /// The term with each variable replaced. A variable in arithmetic must be replaced by a variable.
    pub fn substituted(&self, replacement: &impl Fn(VariableId) -> Term) -> Term {
        match self {
            Self::Value(_) => self.clone(),
            Self::Variable(variable) => replacement(*variable),
            Self::Function(name, arguments) => Self::function(
                name.clone(),
                arguments.iter().map(|argument| argument.substituted(replacement)).collect(),
            ),
            Self::Arithmetic(first, rest) => Self::Arithmetic(
                Box::new(first.substituted(replacement)),
                rest.iter().map(|(operator, operand)| (*operator, operand.substituted(replacement))).collect(),
            ),
            Self::Shifted(parts, unit) => {
                Self::Shifted(Box::new(parts.each_ref().map(|part| part.substituted(replacement))), *unit)
            }
        }
    }

    /// What follows the sign, if this is a negative number or `0 - t`.
    pub fn negation_of(&self) -> Option<Term> {
        if let Self::Arithmetic(first, rest) = self
            && let [(Operator::Subtract, operand)] = &rest[..]
            && **first == Self::integer(0)
        {
            return Some(operand.clone());
        }
        self.value()?.as_integer().filter(|number| *number < 0).map(|number| Self::integer(-number))
    }

    /// Adds the terms that are added up in it, each with whether it is subtracted.
    pub fn summands<'a>(&'a self, is_subtracted: bool, into: &mut Vec<(&'a Term, bool)>) {
        if let Self::Arithmetic(first, rest) = self
            && rest[0].0.is_additive()
        {
            first.summands(is_subtracted, into);
            rest.iter()
                .for_each(|(operator, term)| term.summands(is_subtracted != (*operator == Operator::Subtract), into));
        } else {
            into.push((self, is_subtracted));
        }
    }

    /// The sum of terms, each with whether it is subtracted.
    pub fn sum_of(mut summands: Vec<(Term, bool)>) -> Term {
        summands.retain(|(term, _)| *term != Self::integer(0));
        let first = summands
            .iter()
            .position(|(_, is_subtracted)| !is_subtracted)
            .map_or(Self::integer(0), |position| summands.remove(position).0);
        let rest: Box<[_]> = summands
            .into_iter()
            .map(|(term, is_subtracted)| (if is_subtracted { Operator::Subtract } else { Operator::Add }, term))
            .collect();
        if rest.is_empty() {
            return first;
        }
        let sum = Self::Arithmetic(Box::new(first), rest);
        sum.evaluate(&|_| None).map_or(sum, Self::Value)
    }

    /// Solves a comparison for a sum of variables, each given with whether it is subtracted: how that sum stands to
    /// a term without them. The two agree wherever both are defined.
    pub fn isolate(
        variables: &[(VariableId, bool)],
        left: &Term,
        relation: Relation,
        right: &Term,
    ) -> Option<(Relation, Term)> {
        let mut summands = Vec::new();
        left.summands(false, &mut summands);
        right.summands(true, &mut summands);
        let mut flips = variables.iter().map(|&(variable, is_subtracted)| {
            let position = summands.iter().position(|(term, _)| term.variable() == Some(variable))?;
            Some(summands.remove(position).1 != is_subtracted)
        });
        let flip = flips.next()??;
        let agree = flips.all(|other| other == Some(flip));
        let is_apart = || {
            Self::variables_of(summands.iter().map(|summand| summand.0))
                .iter()
                .all(|other| variables.iter().all(|own| own.0 != *other))
        };
        (agree && is_apart()).then(|| {
            (
                if flip { relation.mirrored() } else { relation },
                Self::sum_of(
                    summands.iter().map(|&(term, is_subtracted)| (term.clone(), is_subtracted == flip)).collect(),
                ),
            )
        })
    }

    /// The number of names, numbers, variables and operations in it.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }

    /// Visits the variables whose values follow from the term's value.
    pub fn for_each_solvable(&self, visit: &mut impl FnMut(VariableId)) {
        match self {
            Self::Function(_, arguments) => arguments.iter().for_each(|argument| argument.for_each_solvable(visit)),
            Self::Variable(_) | Self::Arithmetic(..) => {
                if let Some(linear) = self.linear() {
                    visit(linear.variable);
                }
            }
            Self::Value(_) | Self::Shifted(..) => {}
        }
    }

    /// At least the values that the term takes; exactly those, where its arithmetic only shifts
    /// and no variable is repeated.
    pub fn image<'s>(&self, values: &impl Fn(VariableId) -> &'s Set) -> Set {
        match self {
            Self::Value(value) => Set::of([value.clone()]),
            Self::Variable(variable) => values(*variable).clone(),
            Self::Function(name, arguments) => {
                Set::applied(name.clone(), arguments.iter().map(|argument| argument.image(values)).collect())
            }
            Self::Shifted(..) => Set::all_dates(),
            Self::Arithmetic(..) => match self.linear() {
                Some(Linear { variable, factor: factor @ (1 | -1), offset }) => {
                    values(variable).shifted(factor, offset)
                }
                _ => self.bounds(&|variable| values(variable).bounds(), &mut Risks::default()).integer_set(),
            },
        }
    }

    /// Visits each variable that the term determines, with at least its values where the term's value is in `set`.
    pub fn preimage(&self, set: &Set, visit: &mut impl FnMut(VariableId, Set)) {
        match (self, self.linear()) {
            (Self::Variable(variable), _) => visit(*variable, set.clone()),
            (Self::Function(name, arguments), _) => {
                for (position, argument) in arguments.iter().enumerate() {
                    argument.preimage(&set.arguments_at(name, arguments.len(), position), visit);
                }
            }
            (_, Some(Linear { variable, factor: factor @ (1 | -1), offset })) => {
                visit(variable, set.shifted(factor, offset.saturating_mul(-factor)));
            }
            (_, Some(Linear { variable, factor, offset })) => {
                let limit = i64::from(MAX_INTEGER);
                let solve = |end: i32| (i64::from(end).saturating_sub(offset) / factor).clamp(-limit, limit) as i32;
                let ends = set.bounds().integers.map(|(low, high)| (solve(low), solve(high)));
                visit(
                    variable,
                    ends.map_or_else(Set::default, |(one, other)| Set::range(one.min(other), one.max(other))),
                );
            }
            (_, None) => {}
        }
    }
}

impl Linear {
    /// The value of the variable that gives this result.
    pub fn solve(self, result: &Value) -> Option<Value> {
        let scaled = i64::from(result.as_integer()?).checked_sub(self.offset)?;
        let exact = scaled.checked_rem(self.factor)? == 0;
        i32::try_from(scaled / self.factor).ok().filter(|_| exact).map(Value::Integer)
    }
}
