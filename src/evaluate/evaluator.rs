//! Tests goals, and finds the values that meet them.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::bindings::{Bindings, Row};
use super::cache::{Plans, Results};
use super::domain::{WIDE, is_wide, narrowed};
use super::exact::Exact;
use super::goal::{Goal, Shape, Valuation};
use super::plan::{Plan, Planner, Source};
use super::rule_base::RuleBase;
use super::store::{AtomId, Store, hash_of};
use super::view::{Interpretation, View};
use crate::error::{Error, ErrorKind};
use crate::limits::MAX_LISTED;
use crate::program::display::Wording;
use crate::program::search::Witness;
use crate::program::{Atom, Claim, Literal, Term, VariableId};
use crate::watch::{Ticker, Watch};

/// The result of a test or a total that took more steps than this is kept.
pub(super) const WORTH_KEEPING: u64 = 32;
/// Members of wide types that a search over only some conditions may try.
const MOST_TRIED_PARTLY: u64 = 1_000_000;

pub struct Evaluator<'a, T> {
    pub rule_base: &'a RuleBase<'a>,
    pub bindings: Bindings<'a>,
    pub view: View<'a, T>,
    /// How many steps it has taken.
    pub work: u64,
    /// Past this many steps it gives up.
    pub most_work: u64,
    plans: Plans<'a>,
    tests: Results<'a, bool>,
    pub(super) totals: Results<'a, Option<Exact>>,
    ticker: Ticker<'a>,
    /// Whether a search failed at a variable that nothing gives values to.
    is_stuck: bool,
    /// During a search over only some conditions: how many more members of wide types it may try.
    allowance: Option<u64>,
    /// Whether such a search has run out. The later ones then try none.
    has_run_out: bool,
}

/// Looks at one solution, and says whether to stop.
type Visit<'v, 'a, T> = &'v mut dyn FnMut(&mut Evaluator<'a, T>) -> Result<bool, Error>;

/// One search for solutions.
struct Run<'r> {
    needed: &'r [VariableId],
    optional: &'r [VariableId],
    start: usize,
    tried: FxHashSet<(usize, Row)>,
}

impl<'a, T: Interpretation> Evaluator<'a, T> {
    pub fn new(rule_base: &'a RuleBase<'a>, store: Store, interpretation: T, watch: &'a Watch) -> Self {
        Self {
            rule_base,
            bindings: Bindings::new(&rule_base.vocabulary),
            view: View::new(store, interpretation, &rule_base.loops, rule_base.vocabulary.predicates.len()),
            work: 0,
            most_work: u64::MAX,
            plans: Plans::default(),
            tests: Results::default(),
            totals: Results::default(),
            ticker: Ticker::new(watch),
            is_stuck: false,
            allowance: None,
            has_run_out: false,
        }
    }

    /// To be called when the model has changed.
    pub fn forget_results(&mut self) {
        self.tests.clear();
        self.totals.clear();
    }

    pub fn tick(&mut self) -> Result<(), Error> {
        self.work += 1;
        if self.work > self.most_work {
            return Err(Error::stopped(ErrorKind::TimeLimit, "the work that was allowed is used up"));
        }
        self.ticker.tick()
    }

    /// The stored atom that this one comes to.
    pub fn find(&mut self, atom: &Atom) -> Option<AtomId> {
        self.view.store.find(atom.predicate, &self.bindings.row(&atom.arguments)?)
    }

    /// Whether a goal is met. Its free variables have values.
    pub fn meets(&mut self, goal: Goal<'a>) -> Result<bool, Error> {
        self.tick()?;
        if goal.formula.literal().is_none()
            && let Some(is_met) = goal.constant(&self.rule_base.vocabulary)
        {
            return Ok(is_met);
        }
        let (inner, is_universal) = match goal.shape() {
            Shape::Literal(literal, goal) => return Ok(self.judge(literal, goal)?.unwrap_or(!goal.wanted)),
            Shape::All(parts) => return Ok(self.first_that(false, parts)?.is_none()),
            Shape::Any(parts) => return Ok(self.first_that(true, parts)?.is_some()),
            Shape::Exists(_, inner) => (inner, false),
            Shape::ForAll(_, inner) => (inner.opposite(), true),
        };
        if let Some(is_found) = self.tests.get(inner, &self.bindings) {
            return Ok(is_found != is_universal);
        }
        let before = self.work;
        let is_found = self.is_possible(&[inner])?;
        if self.work - before > WORTH_KEEPING && inner.valuation == inner.valuation.under_not() {
            self.tests.keep(inner, [], &self.bindings, is_found);
        }
        Ok(is_found != is_universal)
    }

    /// Whether the literal has the wanted truth, or nothing where it is undefined.
    pub fn judge(&mut self, literal: &'a Literal, goal: Goal<'a>) -> Result<Option<bool>, Error> {
        let (truth, valuation) = (goal.wanted != literal.negated, goal.valuation);
        let valuation = if literal.negated { valuation.under_not() } else { valuation };
        let (relation, sides) = match &literal.claim {
            Claim::Atom(atom) => {
                let Some(row) = self.bindings.row(&atom.arguments) else { return Ok(None) };
                let Some(found) = self.view.store.find(atom.predicate, &row) else { return Ok(Some(!truth)) };
                return self.view.agrees(found, truth, valuation).map(Some);
            }
            Claim::Comparison(comparison) => (comparison.1, self.bindings.sides(comparison, &[])),
            Claim::Measured(measured) => (measured.comparison.1, self.sides(measured, valuation)?),
        };
        let [Some(left), Some(right)] = sides else { return Ok(None) };
        Ok(left.stands(relation, &right, &self.rule_base.vocabulary.order).map(|holds| holds == truth))
    }

    fn first_that(
        &mut self,
        is_met: bool,
        goals: impl IntoIterator<Item = Goal<'a>>,
    ) -> Result<Option<Goal<'a>>, Error> {
        for goal in goals {
            if self.meets(goal)? == is_met {
                return Ok(Some(goal));
            }
        }
        Ok(None)
    }

    pub fn is_possible(&mut self, goals: &[Goal<'a>]) -> Result<bool, Error> {
        self.solve(goals, &[], &mut |_| Ok(true))
    }

    /// Runs a search over only some of a rule's conditions, which may leave out the one that binds a variable.
    /// Nothing if it would have to go through too much of a type.
    pub fn partly<R>(&mut self, search: impl FnOnce(&mut Self) -> Result<R, Error>) -> Result<Option<R>, Error> {
        let outer = self.allowance.replace(if self.has_run_out { 0 } else { MOST_TRIED_PARTLY });
        let result = self.unless_stuck(search);
        self.allowance = outer;
        result
    }

    /// Nothing if the search comes to a type that cannot be listed, as it may in a part that a constant makes idle.
    pub fn unless_stuck<R>(&mut self, search: impl FnOnce(&mut Self) -> Result<R, Error>) -> Result<Option<R>, Error> {
        let (mark, result) = (self.bindings.mark(), search(self));
        self.bindings.undo(mark);
        if std::mem::take(&mut self.is_stuck) { Ok(None) } else { result.map(Some) }
    }

    /// Up to `most` different values of the variables that meet the goals, sorted.
    /// A variable of a wide type is left out where any value will do for it.
    pub fn witnesses(
        &mut self,
        goals: &[Goal<'a>],
        variables: &[VariableId],
        most: usize,
    ) -> Result<Vec<Witness>, Error> {
        self.solutions_with_optional(goals, variables, variables, most)
    }

    /// The same, with a value for each variable.
    pub fn solutions(
        &mut self,
        goals: &[Goal<'a>],
        variables: &[VariableId],
        most: usize,
    ) -> Result<Vec<Witness>, Error> {
        self.solutions_with_optional(goals, variables, &[], most)
    }

    fn solutions_with_optional(
        &mut self,
        goals: &[Goal<'a>],
        variables: &[VariableId],
        optional: &[VariableId],
        most: usize,
    ) -> Result<Vec<Witness>, Error> {
        let mut found = IndexSet::with_hasher(FxBuildHasher);
        if !self.rule_base.vocabulary.lack_values(variables) {
            self.solve_with_optional(goals, variables, optional, &mut |this| {
                found.insert(this.bindings.witness(variables));
                Ok(found.len() >= most)
            })?;
        }
        let mut found: Vec<_> = found.into_iter().collect();
        found.sort();
        Ok(found)
    }

    /// Visits, once or more, all values of the needed variables with which the goals can be met.
    /// Says whether the visitor stopped it.
    pub fn solve(&mut self, goals: &[Goal<'a>], needed: &[VariableId], visit: Visit<'_, 'a, T>) -> Result<bool, Error> {
        self.solve_with_optional(goals, needed, &[], visit)
    }

    /// The same, but an `optional` one among the needed variables gets no value where its type is wide and any value
    /// will do, as for `X` in `a or b(X)` once `a` holds.
    pub fn solve_with_optional(
        &mut self,
        goals: &[Goal<'a>],
        needed: &[VariableId],
        optional: &[VariableId],
        visit: Visit<'_, 'a, T>,
    ) -> Result<bool, Error> {
        let start = self.bindings.mark();
        let mut planner = Planner { bindings: &self.bindings, store: &mut self.view.store, needed, start };
        let plan = self.plans.get(goals, &mut planner);
        self.follow(&plan, false, &mut Run { needed, optional, start, tried: FxHashSet::default() }, visit)
    }

    fn follow(
        &mut self,
        plan: &Plan<'a>,
        was_settled: bool,
        run: &mut Run<'_>,
        visit: Visit<'_, 'a, T>,
    ) -> Result<bool, Error> {
        if self.first_that(false, plan.tests.iter().copied())?.is_some() {
            return Ok(false);
        }
        if let Some(live) = &plan.live {
            let values = live.iter().filter_map(|&variable| self.bindings.get(variable).cloned()).collect();
            if !run.tried.insert((std::ptr::from_ref(plan).addr(), values)) {
                return Ok(false);
            }
        }
        if was_settled || !plan.is_settled || plan.next.is_empty() {
            return self.draw(plan, run, visit);
        }
        let mut is_stopped = false;
        self.draw(plan, run, &mut |this| {
            is_stopped = visit(this)?;
            Ok(true)
        })?;
        Ok(is_stopped)
    }

    /// Tries all that the plan's source gives.
    fn draw(&mut self, plan: &Plan<'a>, run: &mut Run<'_>, visit: Visit<'_, 'a, T>) -> Result<bool, Error> {
        let (mark, optional) = (self.bindings.mark(), run.optional);
        let mut go_on = |this: &mut Self, fits: bool, branch: usize, added: Option<Goal<'a>>| {
            this.tick()?;
            let is_stopped = fits && {
                let next = plan.next[branch].get_or_init(|| {
                    let (bindings, store) = (&this.bindings, &mut this.view.store);
                    let goals = added.into_iter().chain(plan.rest.iter().copied());
                    Planner { bindings, store, needed: run.needed, start: run.start }.plan(goals, Some(plan))
                });
                this.follow(next, plan.is_settled, run, visit)?
            };
            this.bindings.undo(mark);
            Ok::<_, Error>(is_stopped)
        };
        match &plan.source {
            Source::Done => visit(self),
            Source::Unconstrained(variables) => self.list_all(variables, optional, visit),
            Source::Rows { atom, valuation, index, key } => {
                let Some(key) = self.bindings.row(key.iter().copied()) else { return Ok(false) };
                let mut cursor = self.view.store.first(*index, hash_of(&key));
                while let Some(row) = cursor {
                    let found = (atom.predicate, row);
                    let fits = self.bindings.unify(&atom.arguments, self.view.store.row(found))
                        && self.view.agrees(found, true, *valuation)?;
                    if go_on(self, fits, 0, None)? {
                        return Ok(true);
                    }
                    cursor = self.view.store.next(*index, row);
                }
                Ok(false)
            }
            Source::Equation { pattern, value } => {
                let fits = self.bindings.value(value).is_some_and(|value| self.bindings.unify_one(pattern, &value));
                go_on(self, fits, 0, None)
            }
            Source::Total { variable, measured } => {
                let [left, right] = self.sides(measured, Valuation::Model)?;
                let value = if measured.comparison.0 == Term::Variable(*variable) { right } else { left };
                let fits =
                    value.as_ref().and_then(Exact::as_value).is_some_and(|value| self.bindings.bind(*variable, value));
                go_on(self, fits, 0, None)
            }
            Source::Branches(branches) => {
                until(branches.iter().enumerate(), |(branch, &goal)| go_on(self, true, branch, Some(goal)))
            }
            Source::FirstMember { members, inner, given } => {
                for &member in members.iter() {
                    if let Some(first) = self.rule_base.vocabulary.values(member).iter().next() {
                        self.bindings.bind(member, &first);
                    }
                }
                let candidates = self.solutions(&[*inner], given, usize::MAX)?;
                self.bindings.undo(mark);
                until(candidates, |witness| {
                    self.bindings.assume(&witness);
                    go_on(self, true, 0, None)
                })
            }
            Source::Type(variable) => self.list(*variable, &plan.rest, &mut |this| go_on(this, true, 0, None)),
        }
    }

    fn list_all(
        &mut self,
        variables: &[VariableId],
        optional: &[VariableId],
        visit: Visit<'_, 'a, T>,
    ) -> Result<bool, Error> {
        match variables {
            [] => visit(self),
            [first, rest @ ..] if optional.contains(first) && is_wide(&self.rule_base.vocabulary, *first) => {
                self.list_all(rest, optional, visit)
            }
            [first, rest @ ..] => self.list(*first, &[], &mut |this| {
                this.tick()?;
                this.list_all(rest, optional, visit)
            }),
        }
    }

    /// Gives the variable each value of its type that the goals' comparisons leave.
    fn list(&mut self, variable: VariableId, goals: &[Goal<'a>], visit: Visit<'_, 'a, T>) -> Result<bool, Error> {
        let (mark, values) = (self.bindings.mark(), narrowed(&self.bindings, variable, goals));
        let size = values.len();
        if size > MAX_LISTED && (self.allowance.is_some() || self.rule_base.vocabulary.type_of(variable).is_unlisted) {
            return Err(self.stuck_at(variable));
        }
        until(values.iter(), |value| {
            match &mut self.allowance {
                Some(0) if size > WIDE => {
                    self.has_run_out = true;
                    return Err(self.stuck_at(variable));
                }
                Some(left) if size > WIDE => *left -= 1,
                _ => {}
            }
            self.bindings.set(variable, value);
            let is_stopped = visit(self)?;
            self.bindings.undo(mark);
            Ok(is_stopped)
        })
    }

    fn stuck_at(&mut self, variable: VariableId) -> Error {
        self.is_stuck = true;
        let name = Wording::new(&self.rule_base.vocabulary).variable(variable);
        Error::stopped(ErrorKind::Internal, format!("nothing gives `{name}` its values; this is a bug in l2asp"))
    }
}

/// Whether the step stopped at one of the items.
fn until<I>(items: impl IntoIterator<Item = I>, mut step: impl FnMut(I) -> Result<bool, Error>) -> Result<bool, Error> {
    for item in items {
        if step(item)? {
            return Ok(true);
        }
    }
    Ok(false)
}
