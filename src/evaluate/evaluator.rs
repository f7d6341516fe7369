//! Tests goals, finds the values that meet them, and works out totals.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::bindings::{Bindings, Row};
use super::cache::{Plans, Results};
use super::goal::{Goal, Shape, Valuation};
use super::plan::{Plan, Planner, Source, narrowed};
use super::rule_base::RuleBase;
use super::store::{AtomId, Store, hash_of};
use super::view::{Interpretation, View};
use crate::error::{Error, ErrorKind};
use crate::limits::MAX_INTEGER;
use crate::program::display::Wording;
use crate::program::search::Witness;
use crate::program::{Atom, Claim, Extreme, Literal, Measure, Measured, Term, Total, VariableId};
use crate::value::Value;
use crate::watch::{Ticker, Watch};

/// The result of a test or a total that took more steps than this is kept.
const WORTH_KEEPING: u64 = 32;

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
    totals: Results<'a, Option<Value>>,
    ticker: Ticker<'a>,
    /// Whether a search failed at a variable that nothing gives values to.
    is_stuck: bool,
}

/// Looks at one solution, and says whether to stop.
type Visit<'v, 'a, T> = &'v mut dyn FnMut(&mut Evaluator<'a, T>) -> Result<bool, Error>;

/// One search for solutions.
struct Run<'r> {
    needed: &'r [VariableId],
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
        let (members, inner, is_universal) = match goal.shape() {
            Shape::Literal(literal, goal) => return Ok(self.judge(literal, goal)?.unwrap_or(!goal.wanted)),
            Shape::All(parts) => return Ok(self.first_that(false, parts)?.is_none()),
            Shape::Any(parts) => return Ok(self.first_that(true, parts)?.is_some()),
            Shape::Exists(members, inner) => (members, inner, false),
            Shape::ForAll(members, inner) => (members, inner.opposite(), true),
        };
        if self.rule_base.vocabulary.lack_values(members) {
            return Ok(is_universal);
        }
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
            Claim::Comparison(comparison) => {
                (comparison.1, [&comparison.0, &comparison.2].map(|side| self.bindings.value(side)))
            }
            Claim::Measured(measured) => (measured.comparison.1, self.sides(measured, valuation)?),
        };
        let [Some(left), Some(right)] = sides else { return Ok(None) };
        Ok(self.rule_base.vocabulary.order.holds(&left, relation, &right).map(|holds| holds == truth))
    }

    fn sides(&mut self, measured: &'a Measured, valuation: Valuation) -> Result<[Option<Value>; 2], Error> {
        let mut results = Vec::with_capacity(measured.totals.len());
        for total in &measured.totals {
            results.extend(self.total(total, valuation)?.map(|value| (total.result, value)));
        }
        let mark = self.bindings.assume(&results);
        let sides = [&measured.comparison.0, &measured.comparison.2].map(|side| self.bindings.value(side));
        self.bindings.undo(mark);
        Ok(sides)
    }

    /// Nothing where it is undefined or out of range.
    pub fn total(&mut self, total: &'a Total, valuation: Valuation) -> Result<Option<Value>, Error> {
        let (condition, before) = (Goal::within(total, valuation), self.work);
        if let Some(value) = self.totals.get(condition, &self.bindings) {
            return Ok(value);
        }
        let (mut sum, mut best, order) = (0_i64, None, &self.rule_base.vocabulary.order);
        self.for_each_element(total, valuation, &mut |_, element| match &total.measure {
            Measure::Count(_) | Measure::Sum(_) => sum += i64::from(element.as_integer().unwrap_or_default()),
            Measure::Extreme { extreme, .. } => {
                let beats = |best: &Value| {
                    order.compare(&element, best).is_some_and(|it| it.is_lt() == (*extreme == Extreme::Min))
                };
                if best.as_ref().is_none_or(beats) {
                    best = Some(element);
                }
            }
        })?;
        let value = match &total.measure {
            Measure::Count(_) | Measure::Sum(_) => {
                (sum.abs() <= MAX_INTEGER.into()).then_some(Value::Integer(sum as i32))
            }
            Measure::Extreme { default, .. } => best.or_else(|| self.bindings.value(default.as_ref()?)),
        };
        if self.work - before > WORTH_KEEPING && condition.valuation == Valuation::Model {
            self.totals.keep(condition, total.terms(), &self.bindings, value.clone());
        }
        Ok(value)
    }

    /// Visits each value that goes into a total, while its local variables have theirs. An atom counts as 1.
    pub fn for_each_element(
        &mut self,
        total: &'a Total,
        valuation: Valuation,
        visit: &mut dyn FnMut(&Bindings<'a>, Value),
    ) -> Result<(), Error> {
        if self.rule_base.vocabulary.lack_values(&total.locals) {
            return Ok(());
        }
        let mut seen = FxHashSet::<Row>::default();
        self.solve(&[Goal::within(total, valuation)], &total.locals, &mut |this| {
            let bindings = &this.bindings;
            let locals = || total.locals.iter().map(|&local| bindings.get(local).cloned()).collect();
            let (identity, element) = match &total.measure {
                Measure::Count(atom) => (bindings.row(&atom.arguments), Some(Value::Integer(1))),
                Measure::Sum(term) => (locals(), bindings.value(term).filter(|value| value.as_integer().is_some())),
                Measure::Extreme { term, .. } => (locals(), bindings.value(term)),
            };
            if let Some(element) = element.filter(|_| identity.is_some_and(|identity| seen.insert(identity))) {
                visit(bindings, element);
            }
            Ok(false)
        })?;
        Ok(())
    }

    pub fn first_that(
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

    /// Runs a search over only some of a rule's conditions. Nothing if they leave a variable without values.
    pub fn partly<R>(&mut self, search: impl FnOnce(&mut Self) -> Result<R, Error>) -> Result<Option<R>, Error> {
        let (mark, result) = (self.bindings.mark(), search(self));
        self.bindings.undo(mark);
        if std::mem::take(&mut self.is_stuck) { Ok(None) } else { result.map(Some) }
    }

    /// Up to `most` different values of the variables that meet the goals, sorted.
    pub fn solutions(
        &mut self,
        goals: &[Goal<'a>],
        variables: &[VariableId],
        most: usize,
    ) -> Result<Vec<Witness>, Error> {
        let mut found = IndexSet::with_hasher(FxBuildHasher);
        if !self.rule_base.vocabulary.lack_values(variables) {
            self.solve(goals, variables, &mut |this| {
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
        let start = self.bindings.mark();
        let mut planner = Planner { bindings: &self.bindings, store: &mut self.view.store, needed, start };
        let plan = self.plans.get(goals, &mut planner);
        self.follow(&plan, false, &mut Run { needed, start, tried: FxHashSet::default() }, visit)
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
        let mark = self.bindings.mark();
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
            Source::Stuck(variable) => {
                self.is_stuck = true;
                let name = Wording::new(&self.rule_base.vocabulary).variable(*variable);
                Err(Error::stopped(
                    ErrorKind::Internal,
                    format!("nothing gives `{name}` its values; this is a bug in l2asp"),
                ))
            }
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
                let fits = value.is_some_and(|value| self.bindings.bind(*variable, &value));
                go_on(self, fits, 0, None)
            }
            Source::Branches(branches) => {
                until(branches.iter().enumerate(), |(branch, &goal)| go_on(self, true, branch, Some(goal)))
            }
            Source::FirstMember { members, inner, given } => {
                for &member in members.iter() {
                    let first = self.rule_base.vocabulary.values(member).iter().next();
                    first.into_iter().for_each(|first| _ = self.bindings.bind(member, &first));
                }
                let candidates = self.solutions(&[*inner], given, usize::MAX)?;
                self.bindings.undo(mark);
                until(candidates, |witness| {
                    self.bindings.assume(&witness);
                    go_on(self, true, 0, None)
                })
            }
            Source::Type(variable) => until(narrowed(&self.bindings, *variable, &plan.rest).iter(), |value| {
                self.bindings.set(*variable, value);
                go_on(self, true, 0, None)
            }),
        }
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
