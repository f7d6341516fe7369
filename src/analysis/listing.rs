//! Which literals of a rule give its variables their values, and which variables have to list their types.

use smallvec::smallvec;

use crate::analysis::binding::{Binder, Binders, BoundVariables, Condition};
use crate::diagnostic::Problem;
use crate::limits::MAX_LISTED;
use crate::program::{Relation, VariableId};
use crate::rules::{Literal, Program, Rule, Sign, Variables, variables_of};
use crate::tuning::Tuning;

impl Condition for Literal {
    fn binders(&self) -> Binders<'_> {
        match self {
            Self::Atom(Sign::Positive, atom) => smallvec![Binder::Rows(&atom.arguments)],
            Self::Member(variable, _) => smallvec![Binder::Listing { variable: *variable, needs: Vec::new() }],
            Self::Compare(left, relation, right) => Binder::of_comparison(left, *relation, right),
            Self::Total(total) => {
                let assigned = if let [(Relation::Equal, term)] = &total.guards[..] { term.variable() } else { None };
                assigned.map(|variable| Binder::Listing { variable, needs: total.needs() }).into_iter().collect()
            }
            Self::Atom(..) | Self::Every(_) | Self::Difference(_) => Binders::new(),
        }
    }

    fn variables(&self) -> Variables {
        variables_of([self])
    }
}

impl Program {
    /// Those of the variables that have to be listed, since the literals do not provide them from the known ones.
    /// `original` gives the variable whose type each has.
    pub fn listed(
        &self,
        variables: &Variables,
        literals: &[Literal],
        known: &Variables,
        original: impl Fn(VariableId) -> VariableId,
    ) -> Result<Vec<VariableId>, Problem> {
        let cost = |variable: VariableId| match original(variable) {
            original if self.is_stand_in(original) => u64::MAX,
            original => self.vocabulary.values(original).len(),
        };
        let listed = BoundVariables::given(known, literals).complete(variables, cost);
        match listed.iter().find(|&&variable| cost(variable) > MAX_LISTED) {
            Some(&wide) => Err(self.vocabulary.too_wide(original(wide))),
            None => Ok(listed),
        }
    }

    /// How many values of its variables a rule takes from their types alone.
    pub fn listing(&self, rule: &Rule) -> u64 {
        let listed = self.listed(&rule.variables(), &rule.body, &Variables::default(), |variable| variable);
        listed.map_or(u64::MAX, |listed| self.vocabulary.combinations(&listed))
    }
}

/// A body, as a source of the values that its variables can take.
pub struct Context {
    literals: Vec<Literal>,
    binding: BoundVariables,
}

impl Context {
    pub fn new(literals: Vec<Literal>, program: &Program) -> Self {
        let (mut binding, mut variables) = (BoundVariables::of(&literals), variables_of(&literals));
        variables.retain(|&variable| !program.is_stand_in(variable));
        binding.complete(&variables, |variable| program.vocabulary.values(variable).len());
        Self { literals, binding }
    }

    pub fn providers(&self, variables: impl IntoIterator<Item = VariableId>) -> Vec<Literal> {
        self.binding.support(&self.literals, variables)
    }

    /// The body of a table over these variables: nothing if their types are small enough to list.
    pub fn for_table(&self, variables: &[VariableId], program: &Program, tuning: &Tuning) -> Vec<Literal> {
        let is_small = program.vocabulary.combinations(variables) <= tuning.small_listing;
        if is_small { Vec::new() } else { self.providers(variables.iter().copied()) }
    }
}
