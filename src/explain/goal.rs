//! A sentence with the truth that is wanted of it, and its wording.

use rustc_hash::FxHashSet;

use super::worlds::Lens;
use crate::diagnostic::words::{cut, joined};
use crate::program::display::Wording;
use crate::program::{Formula, Literal, Quantifier, VariableId, Vocabulary};
use crate::value::{Name, Value};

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
        let mut universal = FxHashSet::default();
        self.formula.walk(&mut |formula| {
            if let Formula::Quantified(Quantifier::Every, variables, _) = formula {
                universal.extend(variables.iter().copied());
            }
        });
        let value_of = |id: VariableId| {
            values[id.index()].clone().or_else(|| {
                let quantifier = if universal.contains(&id) { "every" } else { "some" };
                let spelt = || Name::new(&format!("{quantifier} {}", Wording::new(vocabulary).type_name(id)));
                vocabulary.variable(id).name.is_none().then(|| Value::Name(spelt()))
            })
        };
        let wording = Wording { vocabulary, value_of: &value_of };
        let text = match self.formula {
            _ if self.wanted => sentence(self.formula, &wording),
            Formula::Literal(literal) => wording.literal(&Literal { negated: !literal.negated, ..literal.clone() }),
            Formula::Not(inner) => sentence(inner, &wording),
            formula => format!("not ({})", sentence(formula, &wording)),
        };
        cut(text, LONGEST_CLAIM)
    }
}

fn sentence(formula: &Formula, wording: &Wording<'_>) -> String {
    let part = |part: &Formula| match part {
        Formula::And(_) | Formula::Or(_) => format!("({})", sentence(part, wording)),
        _ => sentence(part, wording),
    };
    match formula {
        Formula::Literal(literal) => wording.literal(literal),
        Formula::And(parts) => joined(parts.iter().map(part), " and "),
        Formula::Or(parts) => joined(parts.iter().map(part), " or "),
        Formula::Not(inner) => format!("not ({})", sentence(inner, wording)),
        Formula::Quantified(quantifier, variables, inner) => {
            let word = if *quantifier == Quantifier::Every { "every" } else { "some" };
            let named = variables.iter().filter(|&&id| wording.vocabulary.variable(id).name.is_some());
            let binders = named.map(|&id| format!("for {word} {} {}, ", wording.type_name(id), wording.variable(id)));
            joined(binders, "") + &sentence(inner, wording)
        }
    }
}
