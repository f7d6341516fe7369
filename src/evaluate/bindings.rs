//! The values that variables have so far, and the terms' values that follow.

use smallvec::SmallVec;

use super::domain::any_member;
use crate::program::search::Witness;
use crate::program::{Fault, Formula, Term, VariableId, Vocabulary};
use crate::value::Value;

pub type Row = SmallVec<[Value; 4]>;

pub struct Bindings<'a> {
    pub vocabulary: &'a Vocabulary,
    values: Vec<Option<Value>>,
    /// The variables that have values, in the order that they got them.
    trail: Vec<VariableId>,
    /// Those whose values are arbitrary, since any would do.
    arbitrary: Vec<VariableId>,
}

impl<'a> Bindings<'a> {
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        Self { vocabulary, values: vec![None; vocabulary.variables.len()], trail: Vec::new(), arbitrary: Vec::new() }
    }

    pub fn get(&self, variable: VariableId) -> Option<&Value> {
        self.values[variable.index()].as_ref()
    }

    pub fn has(&self, variable: VariableId) -> bool {
        self.get(variable).is_some()
    }

    /// Nothing where the term is undefined, out of range, or has a variable without a value.
    pub fn value(&self, term: &Term) -> Option<Value> {
        self.evaluate(term).ok()
    }

    pub fn evaluate(&self, term: &Term) -> Result<Value, Fault> {
        term.evaluate(&|variable| self.get(variable))
    }

    pub fn row<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Option<Row> {
        terms.into_iter().map(|term| self.value(term)).collect()
    }

    /// The formula's free variables that have no value.
    pub fn unbound(&self, formula: &Formula) -> Vec<VariableId> {
        let mut free = formula.free_variables();
        free.retain(|&variable| !self.has(variable));
        free
    }

    /// Those of the variables that have values.
    pub fn witness(&self, variables: &[VariableId]) -> Witness {
        variables.iter().filter_map(|&variable| Some((variable, self.get(variable)?.clone()))).collect()
    }

    /// The point that [`Bindings::undo`] goes back to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn since(&self, mark: usize) -> &[VariableId] {
        &self.trail[mark..]
    }

    pub fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|variable| self.values[variable.index()] = None);
        self.arbitrary.retain(|variable| self.values[variable.index()].is_some());
    }

    /// Gives an arbitrary value to each of the variables that has none.
    pub fn complete(&mut self, variables: &[VariableId]) {
        for &variable in variables {
            if !self.has(variable)
                && let Some(value) = any_member(self.vocabulary.values(variable))
            {
                self.set(variable, value);
                self.arbitrary.push(variable);
            }
        }
    }

    /// The variable's value, unless that is arbitrary.
    pub fn significant(&self, variable: VariableId) -> Option<&Value> {
        self.get(variable).filter(|_| !self.arbitrary.contains(&variable))
    }

    /// Gives the variables these values, and returns the mark for taking them back.
    pub fn assume(&mut self, witness: &[(VariableId, Value)]) -> usize {
        let mark = self.mark();
        witness.iter().for_each(|(variable, value)| self.set(*variable, value.clone()));
        mark
    }

    pub fn set(&mut self, variable: VariableId, value: Value) {
        if self.values[variable.index()].replace(value).is_none() {
            self.trail.push(variable);
        }
    }

    /// Hides the variables' values until they are given to [`Bindings::restore`].
    pub fn hide(&mut self, variables: &[VariableId]) -> Witness {
        variables.iter().filter_map(|&variable| Some((variable, self.values[variable.index()].take()?))).collect()
    }

    pub fn restore(&mut self, hidden: Witness) {
        hidden.into_iter().for_each(|(variable, value)| self.values[variable.index()] = Some(value));
    }

    /// False if the value is outside the variable's type, or the variable has another.
    pub fn bind(&mut self, variable: VariableId, value: &Value) -> bool {
        if let Some(known) = self.get(variable) {
            return known == value;
        }
        let fits = self.vocabulary.values(variable).contains(value);
        if fits {
            self.set(variable, value.clone());
        }
        fits
    }

    /// Binds what follows from the terms having these values. False if they cannot have them.
    /// A term that cannot be solved for its variables is passed over.
    pub fn unify(&mut self, terms: &[Term], values: &[Value]) -> bool {
        terms.len() == values.len() && terms.iter().zip(values).all(|(term, value)| self.unify_one(term, value))
    }

    pub fn unify_one(&mut self, term: &Term, value: &Value) -> bool {
        match term {
            Term::Value(own) => own == value,
            Term::Variable(variable) => self.bind(*variable, value),
            Term::Function(name, arguments) => {
                matches!(value, Value::Function(function) if function.name() == name && self.unify(arguments, function.arguments()))
            }
            Term::Arithmetic(..) | Term::Shifted(..) => match self.evaluate(term) {
                Err(Fault::Unbound) => term
                    .linear()
                    .is_none_or(|linear| linear.solve(value).is_some_and(|solved| self.bind(linear.variable, &solved))),
                own => own.is_ok_and(|own| own == *value),
            },
        }
    }
}
