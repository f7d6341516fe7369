//! What the evaluator keeps so as not to work it out twice: plans, and the results of costly tests.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::bindings::Bindings;
use super::goal::Goal;
use super::plan::{Plan, Planner};
use crate::program::{Formula, Term, Total, VariableId};
use crate::value::Value;

#[derive(Default)]
pub struct Plans<'a>(HashTable<Search<'a>>);

struct Search<'a> {
    goals: Vec<Goal<'a>>,
    needed: Vec<VariableId>,
    variables: Vec<VariableId>,
    /// A plan for each choice of the variables that have values at the start.
    plans: Vec<(Vec<bool>, Arc<Plan<'a>>)>,
}

/// All variables in the formula, its quantifiers' too.
fn mentioned(formula: &Formula) -> Vec<VariableId> {
    let mut terms = Vec::new();
    formula.for_each_literal(&mut |literal| {
        terms.extend(literal.terms().chain(literal.totals().iter().flat_map(Total::terms)));
    });
    Term::variables_of(terms)
}

impl<'a> Plans<'a> {
    pub fn get(&mut self, goals: &[Goal<'a>], planner: &mut Planner<'_, 'a>) -> Arc<Plan<'a>> {
        let (needed, bindings) = (planner.needed, planner.bindings);
        let entry = self.0.entry(
            FxBuildHasher.hash_one(goals),
            |search| search.goals == goals && search.needed == needed,
            |search| FxBuildHasher.hash_one(&search.goals[..]),
        );
        let search = entry.or_insert_with(|| {
            let variables = goals.iter().flat_map(|goal| mentioned(goal.formula)).chain(needed.iter().copied());
            Search { goals: goals.to_vec(), needed: needed.to_vec(), variables: variables.collect(), plans: Vec::new() }
        });
        let search = search.into_mut();
        let bound = || search.variables.iter().map(|&variable| bindings.has(variable));
        if let Some((_, plan)) = search.plans.iter().find(|(own, _)| bound().eq(own.iter().copied())) {
            return Arc::clone(plan);
        }
        let plan = Arc::new(planner.plan(goals.iter().copied(), None));
        search.plans.push((bound().collect(), Arc::clone(&plan)));
        plan
    }
}

type Values = SmallVec<[Option<Value>; 4]>;

/// Results by goal, and by the values of the variables that bear on it.
pub struct Results<'a, R>(FxHashMap<Goal<'a>, (Vec<VariableId>, FxHashMap<Values, R>)>);

impl<R> Default for Results<'_, R> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

fn values(variables: &[VariableId], bindings: &Bindings<'_>) -> Values {
    variables.iter().map(|&variable| bindings.get(variable).cloned()).collect()
}

impl<'a, R: Clone> Results<'a, R> {
    pub fn get(&self, goal: Goal<'a>, bindings: &Bindings<'_>) -> Option<R> {
        let (variables, results) = self.0.get(&goal)?;
        results.get(&values(variables, bindings)).cloned()
    }

    /// `terms` are those outside the goal that the result depends on.
    pub fn keep<'t>(
        &mut self,
        goal: Goal<'a>,
        terms: impl IntoIterator<Item = &'t Term>,
        bindings: &Bindings<'_>,
        result: R,
    ) {
        let fresh = || ([mentioned(goal.formula), Term::variables_of(terms)].concat(), FxHashMap::default());
        let (variables, results) = self.0.entry(goal).or_insert_with(fresh);
        results.insert(values(variables, bindings), result);
    }

    pub fn clear(&mut self) {
        self.0.values_mut().for_each(|(_, results)| results.clear());
    }
}
