//! A sentence with the truth that is wanted of it.

use std::hash::{Hash, Hasher};

use crate::program::{Formula, Literal, Quantifier, Total, VariableId, Vocabulary};

/// How atoms get their truth. The last two differ from the model only for atoms under no `not`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Valuation {
    Model,
    /// The atom has the wanted truth in all models. Totals are still read in the one model.
    Cautious,
    /// The atom has the wanted truth in some model.
    Brave,
    /// Of the atoms on the loop in focus, only those that have a derivation so far are true.
    Founded,
    /// One atom is taken out of the model.
    Without,
}

impl Valuation {
    pub fn under_not(self) -> Self {
        match self {
            Self::Cautious | Self::Brave => self,
            Self::Model | Self::Founded | Self::Without => Self::Model,
        }
    }

    fn dual(self) -> Self {
        match self {
            Self::Cautious => Self::Brave,
            Self::Brave => Self::Cautious,
            Self::Model | Self::Founded | Self::Without => self,
        }
    }
}

/// Two goals are equal if they are about the same place in the program.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub formula: &'a Formula,
    pub wanted: bool,
    pub valuation: Valuation,
}

/// What a goal asks for, once each `not` around it has been moved inward.
pub enum Shape<'a> {
    Literal(&'a Literal, Goal<'a>),
    All(Parts<'a>),
    Any(Parts<'a>),
    ForAll(&'a [VariableId], Goal<'a>),
    Exists(&'a [VariableId], Goal<'a>),
}

#[derive(Clone)]
pub struct Parts<'a>(std::slice::Iter<'a, Formula>, Goal<'a>);

impl<'a> Iterator for Parts<'a> {
    type Item = Goal<'a>;

    fn next(&mut self) -> Option<Goal<'a>> {
        self.0.next().map(|formula| Goal { formula, ..self.1 })
    }
}

impl<'a> Goal<'a> {
    pub fn new(formula: &'a Formula, valuation: Valuation) -> Self {
        Self { formula, wanted: true, valuation }
    }

    /// The condition of a total. It is read in the model, unless the total is on a loop.
    pub fn within(total: &'a Total, valuation: Valuation) -> Self {
        let follows = total.is_recursive && valuation != valuation.under_not();
        Self::new(&total.condition, if follows { valuation } else { Valuation::Model })
    }

    /// The goal that is met just where this one is not.
    pub fn opposite(self) -> Self {
        Self { wanted: !self.wanted, valuation: self.valuation.dual(), ..self }
    }

    pub fn under(self, valuation: Valuation) -> Self {
        Self { valuation, ..self }
    }

    pub fn shape(self) -> Shape<'a> {
        match (self.formula, self.wanted) {
            (Formula::Literal(literal), _) => Shape::Literal(literal, self),
            (Formula::Not(inner), _) => {
                Self { formula: inner, wanted: !self.wanted, valuation: self.valuation.under_not() }.shape()
            }
            (Formula::And(parts) | Formula::Or(parts), _) if parts.len() == 1 => {
                Self { formula: &parts[0], ..self }.shape()
            }
            (Formula::And(parts), true) | (Formula::Or(parts), false) => Shape::All(Parts(parts.iter(), self)),
            (Formula::And(parts) | Formula::Or(parts), _) => Shape::Any(Parts(parts.iter(), self)),
            (Formula::Quantified(quantifier, variables, inner), _) => {
                let shape =
                    if (*quantifier == Quantifier::Every) == self.wanted { Shape::ForAll } else { Shape::Exists };
                shape(variables, Self { formula: inner, ..self })
            }
        }
    }

    /// Adds the goals that must all be met for this one.
    pub fn conjuncts(self, into: &mut Vec<Self>) {
        match self.shape() {
            Shape::All(parts) => parts.for_each(|part| part.conjuncts(into)),
            Shape::Literal(_, goal) => into.push(goal),
            Shape::Any(_) | Shape::ForAll(..) | Shape::Exists(..) => into.push(self),
        }
    }

    /// Whether it is met, where constants and empty types alone decide that. Its other parts are then never read.
    pub fn constant(self, vocabulary: &Vocabulary) -> Option<bool> {
        let folded = |parts: Parts<'a>, decisive: bool| {
            let mut outcome = Some(!decisive);
            for part in parts {
                match part.constant(vocabulary) {
                    Some(truth) if truth == decisive => return Some(decisive),
                    Some(_) => {}
                    None => outcome = None,
                }
            }
            outcome
        };
        match self.shape() {
            Shape::Literal(literal, goal) => {
                let (left, relation, right) = literal.compared()?;
                Some((vocabulary.order.holds(left.value()?, relation, right.value()?) == Some(true)) == goal.wanted)
            }
            Shape::All(parts) => folded(parts, false),
            Shape::Any(parts) => folded(parts, true),
            Shape::ForAll(members, _) if vocabulary.lack_values(members) => Some(true),
            Shape::Exists(members, _) if vocabulary.lack_values(members) => Some(false),
            Shape::ForAll(_, inner) | Shape::Exists(_, inner) => inner.constant(vocabulary),
        }
    }

    /// Whether every way to meet it depends on the variable.
    pub fn always_mentions(self, variable: VariableId) -> bool {
        match self.shape() {
            Shape::Literal(_, goal) => goal.formula.free_variables().contains(&variable),
            Shape::All(mut parts) => parts.any(|part| part.always_mentions(variable)),
            Shape::Any(mut parts) => parts.all(|part| part.always_mentions(variable)),
            Shape::ForAll(_, inner) | Shape::Exists(_, inner) => inner.always_mentions(variable),
        }
    }

    fn identity(&self) -> (usize, bool, Valuation) {
        (std::ptr::from_ref(self.formula).addr(), self.wanted, self.valuation)
    }
}

impl PartialEq for Goal<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Goal<'_> {}

impl Hash for Goal<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}
