//! Totals and objectives.

use super::{Count, Literal};
use crate::program::bounds::Risks;
use crate::program::{Extreme, Relation, Term, VariableId, Vocabulary};

/// A total that stands in each guard's relation to the guard's term. It is false where the total has no value, or
/// a guard's term is undefined. A single guard `= V` gives the variable its value, if nothing else does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Total {
    pub function: Function,
    /// An extreme has at most one, with the factor 1. So has a total on a loop, whose guard is `>=` or `>`.
    pub summands: Vec<Summand>,
    pub guards: Vec<(Relation, Term)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// A count is a sum of ones. A weight that is no integer is left out.
    Sum,
    /// With the value over nothing, if it has one.
    Extreme(Extreme, Option<Term>),
}

/// `factor * weight`, once for each different key among the values of the locals that meet the condition.
/// Values for which the key or the weight is undefined are left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Summand {
    pub factor: i32,
    pub weight: Term,
    /// It determines the weight.
    pub key: Vec<Term>,
    pub locals: Vec<VariableId>,
    /// Only atoms, comparisons and memberships.
    pub condition: Vec<Literal>,
}

/// Makes the total plus the constant as low, or as high, as can be. An extreme here has a default.
#[derive(Clone, Debug)]
pub struct Objective {
    /// From 0, which weighs more than all later ones.
    pub level: usize,
    pub maximizes: bool,
    pub constant: i32,
}

impl Function {
    pub fn default(&self) -> Option<&Term> {
        match self {
            Self::Sum => None,
            Self::Extreme(_, default) => default.as_ref(),
        }
    }
}

impl Summand {
    pub fn for_each_global(&self, visit: &mut dyn FnMut(VariableId)) {
        let mut outer = |variable: VariableId| {
            if !self.locals.contains(&variable) {
                visit(variable);
            }
        };
        self.key.iter().chain([&self.weight]).for_each(|term| term.for_each_variable(&mut outer));
        self.condition.iter().for_each(|literal| literal.for_each_global(&mut outer));
    }
}

impl Total {
    /// Whether it can hold only where its condition has an instance.
    pub fn fails_over_nothing(&self, vocabulary: &Vocabulary) -> bool {
        let shuts_out_zero = |(relation, term): &(Relation, Term)| {
            let bounds = term.bounds(&|variable| vocabulary.bounds(variable), &mut Risks::default());
            match bounds.standing_in(*relation) {
                Some(allowed) => !allowed.contains(&0.into()),
                None => *relation == Relation::Equal && !bounds.allows(0),
            }
        };
        match &self.function {
            Function::Sum => self.guards.iter().any(shuts_out_zero),
            Function::Extreme(_, default) => default.is_none(),
        }
    }

    /// The variables that its value depends on.
    pub fn needs(&self) -> Vec<VariableId> {
        let mut needs: super::Variables = Term::variables_of(self.function.default()).into_iter().collect();
        self.summands.iter().for_each(|summand| summand.for_each_global(&mut |variable| _ = needs.insert(variable)));
        needs.into_iter().collect()
    }
}

impl Count {
    /// The total that holds where the number is within the bounds.
    pub fn as_total(&self) -> Total {
        let condition = std::iter::once(Literal::positive(self.element.atom.clone()))
            .chain(self.element.condition.clone())
            .collect();
        let key = self.counted.iter().copied().map(Term::Variable).collect();
        let summand =
            Summand { factor: 1, weight: Term::integer(1), key, locals: self.element.locals.clone(), condition };
        let upper = self.upper.clone().map(|upper| (Relation::AtMost, upper));
        Total {
            function: Function::Sum,
            summands: vec![summand],
            guards: std::iter::once((Relation::AtLeast, self.lower.clone())).chain(upper).collect(),
        }
    }
}
