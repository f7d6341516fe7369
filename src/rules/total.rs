//! Totals and objectives.

use super::{Limit, Literal, for_each_outside};
use crate::program::bounds::Risks;
use crate::program::{Extreme, Relation, Term, VariableId, Vocabulary};

/// A total that stands in each guard's relation to the guard's term. It is false where the total has no value, or
/// a guard's term is undefined. A single guard `= V` gives the variable its value, if nothing else does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Total<L = Literal> {
    pub function: Function,
    /// An extreme has at most one, with the factor 1. So has a total on a loop, whose guard is `>=` or `>`.
    pub summands: Vec<Summand<L>>,
    pub guards: Vec<Limit>,
    /// Whether it holds where a guard fails instead. Such a total is a count off the rule's loop, with a `>=` and a `<=`.
    pub is_negated: bool,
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
pub struct Summand<L = Literal> {
    pub factor: i32,
    pub weight: Term,
    /// It determines the weight.
    pub key: Vec<Term>,
    pub locals: Vec<VariableId>,
    /// Only atoms, comparisons and memberships.
    pub condition: Vec<L>,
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
    /// 1 for each different value of the `key` variables.
    pub fn counting(key: &[VariableId], locals: Vec<VariableId>, condition: Vec<Literal>) -> Self {
        let key = key.iter().copied().map(Term::Variable).collect();
        Self { factor: 1, weight: Term::integer(1), key, locals, condition }
    }

    pub fn scope(&self) -> (&[VariableId], &[Literal]) {
        (&self.locals, &self.condition)
    }

    pub fn for_each_global(&self, visit: &mut dyn FnMut(VariableId)) {
        for_each_outside(self.scope(), self.key.iter().chain([&self.weight]), visit);
    }
}

impl From<Total> for Literal {
    fn from(total: Total) -> Self {
        Self::Total(Box::new(total))
    }
}

impl<L> Total<L> {
    pub fn is_count(&self) -> bool {
        let counts = |summand: &Summand<L>| summand.factor == 1 && summand.weight == Term::integer(1);
        self.function == Function::Sum && self.summands.iter().all(counts)
    }
}

impl Total {
    pub fn of(function: Function, summand: Summand, guards: impl Into<Vec<Limit>>) -> Self {
        Self { function, summands: vec![summand], guards: guards.into(), is_negated: false }
    }

    /// Whether it can hold only where its condition has an instance.
    pub fn fails_over_nothing(&self, vocabulary: &Vocabulary) -> bool {
        let shuts_out_zero = |(relation, term): &Limit| {
            let bounds = term.bounds(&|variable| vocabulary.bounds(variable), &mut Risks::default());
            match bounds.standing_in(*relation) {
                Some(allowed) => !allowed.contains(&0.into()),
                None => *relation == Relation::Equal && !bounds.allows(0),
            }
        };
        match &self.function {
            Function::Sum => !self.is_negated && self.guards.iter().any(shuts_out_zero),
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
