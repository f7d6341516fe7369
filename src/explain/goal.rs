//! A sentence with the truth that is wanted of it, and its wording.

use super::worlds::Lens;
use crate::diagnostic::words::cut;
use crate::program::display::Wording;
use crate::program::{Formula, Literal, Quantifier, VariableId, Vocabulary};
use crate::value::Value;

/// Bytes of a sentence that a step quotes.
pub const LONGEST_CLAIM: usize = 300;

#[derive(Clone, Copy)]
pub struct Goal<'f> {
    pub formula: &'f Formula,
    pub wanted: bool,
    pub lens: Lens,
}

/// What a goal asks for, once each `not` around it has been moved inward.
pub enum Shape<'f> {
    Literal(&'f Literal, Goal<'f>),
    All(Vec<Goal<'f>>),
    Any(Vec<Goal<'f>>),
    ForAll(&'f [VariableId], Goal<'f>),
    Exists(&'f [VariableId], Goal<'f>),
}

impl<'f> Goal<'f> {
    pub fn new(formula: &'f Formula, lens: Lens) -> Self {
        Self { formula, wanted: true, lens }
    }

    /// The goal that is met just where this one is not.
    pub fn opposite(self) -> Self {
        Self { wanted: !self.wanted, lens: self.lens.dual(), ..self }
    }

    pub fn through(self, lens: Lens) -> Self {
        Self { lens, ..self }
    }

    pub fn shape(self) -> Shape<'f> {
        let part = |formula: &'f Formula| Self { formula, ..self };
        match (self.formula, self.wanted) {
            (Formula::Literal(literal), _) => Shape::Literal(literal, self),
            (Formula::Not(inner), _) => {
                Self { formula: inner, wanted: !self.wanted, lens: self.lens.under_not() }.shape()
            }
            (Formula::And(parts), true) | (Formula::Or(parts), false) => Shape::All(parts.iter().map(part).collect()),
            (Formula::And(parts) | Formula::Or(parts), _) => Shape::Any(parts.iter().map(part).collect()),
            (Formula::Quantified(quantifier, variables, inner), _) => {
                let shape =
                    if (*quantifier == Quantifier::Every) == self.wanted { Shape::ForAll } else { Shape::Exists };
                shape(variables, part(inner))
            }
        }
    }

    /// The goals that must all be met for this one.
    pub fn conjuncts(self, into: &mut Vec<Self>) {
        match self.shape() {
            Shape::All(parts) => parts.into_iter().for_each(|part| part.conjuncts(into)),
            Shape::Literal(_, goal) => into.push(goal),
            _ => into.push(self),
        }
    }

    /// The goal as L, with values in place of the variables that have them.
    pub fn worded(self, vocabulary: &Vocabulary, values: &[Option<Value>]) -> String {
        let spelling = |id: VariableId| {
            values[id.index()].as_ref().map(Value::to_string).or_else(|| {
                let wording = Wording::new(vocabulary);
                let is_free = vocabulary.variable(id).name.is_none() && self.formula.free_variables().contains(&id);
                is_free.then(|| format!("some {}", wording.type_name(id)))
            })
        };
        let wording = Wording { vocabulary, spelling: &spelling };
        let text = match self.formula {
            _ if self.wanted => wording.formula(self.formula),
            Formula::Literal(literal) => wording.literal(&Literal { negated: !literal.negated, ..literal.clone() }),
            Formula::Not(inner) => wording.formula(inner),
            formula => format!("not ({})", wording.formula(formula)),
        };
        cut(text, LONGEST_CLAIM)
    }
}
