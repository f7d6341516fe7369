//! The values that variables have at one point in the loops.

use smallvec::SmallVec;

use super::plan::Pattern;
use super::store::Memberships;
use crate::program::{Fault, Order, Relation, Term, VariableId};
use crate::rules::{self, Limit};
use crate::value::Value;

pub type Row = SmallVec<[Value; 4]>;

pub struct Frame<'a> {
    /// By variable, and then once more for the copies that recursion makes.
    pub values: Vec<Value>,
    pub types: Memberships<'a>,
    pub order: &'a Order,
}

impl<'a> Frame<'a> {
    pub fn new(program: &'a rules::Program) -> Self {
        let values = vec![Value::Integer(0); 2 * program.vocabulary.variables.len()];
        Self { values, types: Memberships::new(program), order: &program.vocabulary.order }
    }

    pub fn of(&self, variable: VariableId) -> &Value {
        &self.values[variable.index()]
    }

    #[inline]
    pub fn value(&self, term: &Term) -> Result<Value, Fault> {
        term.evaluate(&|variable| Some(self.of(variable)))
    }

    pub fn row(&self, terms: &[Term]) -> Result<Row, Fault> {
        let mut row = Row::new();
        for term in terms {
            row.push(self.value(term)?);
        }
        Ok(row)
    }

    pub fn compare(&self, left: &Term, relation: Relation, right: &Term) -> Result<bool, Fault> {
        let holds = match (left, right) {
            (Term::Variable(one), Term::Variable(other)) => self.order.holds(self.of(*one), relation, self.of(*other)),
            _ => self.order.holds(&self.value(left)?, relation, &self.value(right)?),
        };
        Ok(holds == Some(true))
    }

    /// The least and the greatest value that can pass the limits, as values sort.
    pub fn ends(&self, limits: &[Limit]) -> [Option<Value>; 2] {
        let (mut low, mut high) = (None, None::<Value>);
        for (relation, term) in limits {
            let Some(value) = self.value(term).ok().filter(|value| !self.order.ranks(value)) else { continue };
            if !matches!(relation, Relation::Less | Relation::AtMost) {
                low = low.max(Some(value.clone()));
            }
            if !matches!(relation, Relation::Greater | Relation::AtLeast)
                && high.as_ref().is_none_or(|high| value < *high)
            {
                high = Some(value);
            }
        }
        [low, high]
    }

    #[inline]
    pub fn matches_all(&mut self, patterns: &[Pattern], values: &[Value]) -> bool {
        patterns.len() == values.len()
            && patterns.iter().zip(values).all(|(pattern, value)| self.matches(pattern, value))
    }

    #[inline]
    pub fn matches(&mut self, pattern: &Pattern, value: &Value) -> bool {
        let mut bind = |variable: VariableId, value: Value, of_type: &Option<_>| {
            let is_typed = of_type.is_none_or(|of_type| self.types.has(of_type, &value));
            self.values[variable.index()] = value;
            is_typed
        };
        match (pattern, value) {
            (Pattern::Anything, _) => true,
            (Pattern::Bind(variable, of_type), _) => bind(*variable, value.clone(), of_type),
            (Pattern::Solve(linear, of_type), _) => {
                linear.solve(value).is_some_and(|solution| bind(linear.variable, solution, of_type))
            }
            (Pattern::Known(term), _) => self.value(term).as_ref() == Ok(value),
            (Pattern::Function(name, patterns), Value::Function(function)) => {
                function.name() == name && self.matches_all(patterns, function.arguments())
            }
            (Pattern::Function(..), Value::Integer(_) | Value::Name(_)) => false,
        }
    }
}
