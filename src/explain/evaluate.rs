//! Finds values for variables that meet goals, by backtracking over the atoms that models may hold.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::goal::{Goal, Shape};
use super::worlds::Worlds;
use crate::error::Error;
use crate::program::bounds::Bounds;
use crate::program::search::Witness;
use crate::program::{Atom, Formula, Literal, Relation, Set, Term, VariableId, Vocabulary};
use crate::value::Value;
use crate::watch::Ticker;

/// What splitting on an `or` is taken to cost, in values tried.
const BRANCHING_COST: u64 = 64;

pub struct Evaluator<'a> {
    pub vocabulary: &'a Vocabulary,
    pub worlds: Worlds<'a>,
    pub values: Vec<Option<Value>>,
    /// The variables that have values, in the order that they got them.
    trail: Vec<VariableId>,
    ticker: Ticker<'a>,
}

/// Looks at one solution, and says whether to stop.
pub type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Evaluator<'a>) -> Result<bool, Error>;

/// Where the next values come from. The goal that gives them is still tested afterwards.
enum Source<'f, 'a> {
    Listed(&'f Atom, Rc<Vec<usize>>),
    Stretch(&'f Atom, Range<usize>),
    Equation(&'f Term, Value),
    /// The goal at this position is replaced by each of these in turn.
    Branches(usize, Vec<Goal<'f>>),
    Type(VariableId, Cow<'a, Set>),
}

impl Source<'_, '_> {
    fn cost(&self) -> u64 {
        match self {
            Self::Listed(_, numbers) => numbers.len() as u64,
            Self::Stretch(_, numbers) => numbers.len() as u64,
            Self::Equation(..) => 1,
            Self::Branches(..) => BRANCHING_COST,
            Self::Type(_, values) => values.len(),
        }
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(vocabulary: &'a Vocabulary, worlds: Worlds<'a>, ticker: Ticker<'a>) -> Self {
        Self { vocabulary, worlds, values: vec![None; vocabulary.variables.len()], trail: Vec::new(), ticker }
    }

    pub fn value(&self, term: &Term) -> Option<Value> {
        term.evaluate(&|variable| self.values[variable.index()].as_ref()).ok()
    }

    pub fn row(&self, atom: &Atom) -> Option<Vec<Value>> {
        atom.arguments.iter().map(|term| self.value(term)).collect()
    }

    pub fn unbound(&self, goal: Goal<'_>) -> Vec<VariableId> {
        goal.formula.free_variables().into_iter().filter(|variable| self.values[variable.index()].is_none()).collect()
    }

    /// Those of the variables that have values.
    pub fn witness(&self, variables: &[VariableId]) -> Witness {
        variables.iter().filter_map(|&variable| Some((variable, self.values[variable.index()].clone()?))).collect()
    }

    /// Gives the variables these values, and returns the mark for taking them back.
    pub fn assume(&mut self, witness: &[(VariableId, Value)]) -> usize {
        let mark = self.trail.len();
        for (variable, value) in witness {
            if self.values[variable.index()].replace(value.clone()).is_none() {
                self.trail.push(*variable);
            }
        }
        mark
    }

    pub fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|variable| self.values[variable.index()] = None);
    }

    /// Binds what follows from the terms having these values. False if they cannot have them.
    pub fn unify(&mut self, terms: &[Term], values: &[Value]) -> bool {
        terms.len() == values.len() && terms.iter().zip(values).all(|(term, value)| self.unify_one(term, value))
    }

    fn unify_one(&mut self, term: &Term, value: &Value) -> bool {
        if let Term::Function(name, arguments) = term {
            return matches!(value, Value::Function(function) if function.name() == name && self.unify(arguments, function.arguments()));
        }
        let Some(linear) = term.linear().filter(|linear| self.values[linear.variable.index()].is_none()) else {
            return self.value(term).is_none_or(|known| known == *value);
        };
        let solved = if term.is_arithmetic() { linear.solve(value) } else { Some(value.clone()) };
        let solved = solved.filter(|solved| self.vocabulary.values(linear.variable).contains(solved));
        solved.map(|solved| self.assume(&[(linear.variable, solved)])).is_some()
    }

    /// Whether a literal whose variables have values is defined.
    pub fn is_defined(&self, literal: &Literal) -> bool {
        match literal.atom() {
            Some(atom) => self.row(atom).is_some(),
            None => self.comparison(literal).is_some(),
        }
    }

    fn comparison(&self, literal: &Literal) -> Option<bool> {
        let (left, relation, right) = literal.compared()?;
        self.vocabulary.order.holds(&self.value(left)?, relation, &self.value(right)?)
    }

    /// Whether a goal is met. Its free variables have values.
    pub fn meets(&mut self, goal: Goal<'_>) -> Result<bool, Error> {
        self.ticker.tick()?;
        match goal.shape() {
            Shape::Literal(literal, Goal { wanted, lens, .. }) => {
                let Some(atom) = literal.atom() else { return Ok(self.comparison(literal).unwrap_or(false) == wanted) };
                let Some(row) = self.row(atom) else { return Ok(!wanted) };
                let lens = if literal.negated { lens.under_not() } else { lens };
                self.worlds.agrees(atom.predicate, &row, wanted != literal.negated, lens)
            }
            Shape::All(parts) => Ok(self.first_that(false, &parts)?.is_none()),
            Shape::Any(parts) => Ok(self.first_that(true, &parts)?.is_some()),
            Shape::Exists(variables, inner) => {
                Ok(!self.vocabulary.lack_values(variables) && self.is_possible(&[inner])?)
            }
            Shape::ForAll(variables, _) if self.vocabulary.lack_values(variables) => Ok(true),
            Shape::ForAll(_, inner) => {
                // It goes on past members that only lack a proof so far, to learn of them all in one pass.
                let (mut unbroken, mut awaited) = (true, self.worlds.awaited.len());
                self.solve(&[inner.opposite()], &mut |this| {
                    unbroken = false;
                    Ok(std::mem::replace(&mut awaited, this.worlds.awaited.len()) == this.worlds.awaited.len())
                })?;
                Ok(unbroken)
            }
        }
    }

    /// The same, for a goal whose own quantifiers' variables may have values from elsewhere.
    pub fn meets_afresh(&mut self, goal: Goal<'_>) -> Result<bool, Error> {
        let mut own = Vec::new();
        goal.formula.walk(&mut |formula| {
            if let Formula::Quantified(_, variables, _) = formula {
                own.extend(variables.iter().map(|variable| (variable.index(), self.values[variable.index()].take())));
            }
        });
        let is_met = self.meets(goal);
        own.into_iter().for_each(|(index, value)| self.values[index] = value);
        is_met
    }

    pub fn first_that<'f>(&mut self, is_met: bool, goals: &[Goal<'f>]) -> Result<Option<Goal<'f>>, Error> {
        for &goal in goals {
            if self.meets(goal)? == is_met {
                return Ok(Some(goal));
            }
        }
        Ok(None)
    }

    pub fn is_possible(&mut self, goals: &[Goal<'_>]) -> Result<bool, Error> {
        self.solve(goals, &mut |_| Ok(true))
    }

    /// Up to `most` different values of the variables that meet the goals.
    pub fn solutions(
        &mut self,
        goals: &[Goal<'_>],
        variables: &[VariableId],
        most: usize,
    ) -> Result<Vec<Witness>, Error> {
        let mut found = IndexSet::with_hasher(FxBuildHasher);
        if !self.vocabulary.lack_values(variables) {
            self.solve(goals, &mut |this| {
                this.complete(variables, &mut |this| {
                    found.insert(this.witness(variables));
                    Ok(found.len() >= most)
                })
            })?;
        }
        let mut found: Vec<_> = found.into_iter().collect();
        found.sort();
        Ok(found)
    }

    /// Visits every way to give values to those of the variables that have none.
    pub fn complete(&mut self, variables: &[VariableId], visit: Visit<'_, 'a>) -> Result<bool, Error> {
        let Some(position) = variables.iter().position(|variable| self.values[variable.index()].is_none()) else {
            return visit(self);
        };
        let variable = variables[position];
        let bind = |this: &mut Self, value: Value| this.unify_one(&Term::Variable(variable), &value);
        self.try_each(self.vocabulary.values(variable).iter(), bind, &mut |this| {
            this.complete(&variables[position + 1..], visit)
        })
    }

    /// Visits values that meet all the goals, and says whether the visitor stopped.
    /// A variable is left without a value where any would do.
    pub fn solve(&mut self, goals: &[Goal<'_>], visit: Visit<'_, 'a>) -> Result<bool, Error> {
        let mut conjuncts = Vec::new();
        goals.iter().for_each(|goal| goal.conjuncts(&mut conjuncts));
        let (closed, mut open): (Vec<_>, Vec<_>) =
            conjuncts.into_iter().partition(|&goal| self.unbound(goal).is_empty());
        if self.first_that(false, &closed)?.is_some() {
            return Ok(false);
        }
        let Some(source) = self.cheapest_source(&open) else { return visit(self) };
        let atoms = Arc::clone(&self.worlds.atoms);
        let matching =
            |this: &mut Self, (atom, number): (&Atom, usize)| this.unify(&atom.arguments, atoms.row(number).1);
        let equating = |this: &mut Self, (term, value): (&Term, Value)| this.unify_one(term, &value);
        let mut rest = |this: &mut Self| this.solve(&open, visit);
        match source {
            Source::Listed(atom, numbers) => {
                self.try_each(numbers.iter().map(|&number| (atom, number)), matching, &mut rest)
            }
            Source::Stretch(atom, numbers) => self.try_each(numbers.map(|number| (atom, number)), matching, &mut rest),
            Source::Equation(term, value) => self.try_each([(term, value)], equating, &mut rest),
            Source::Type(variable, values) => {
                let term = Term::Variable(variable);
                self.try_each(values.iter().map(|value| (&term, value)), equating, &mut rest)
            }
            Source::Branches(position, branches) => {
                for branch in branches {
                    open[position] = branch;
                    if self.solve(&open, visit)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    fn try_each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        bind: impl Fn(&mut Self, T) -> bool,
        then: Visit<'_, 'a>,
    ) -> Result<bool, Error> {
        let mark = self.trail.len();
        for item in items {
            self.ticker.tick()?;
            let stopped = bind(self, item) && then(self)?;
            self.undo(mark);
            if stopped {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn cheapest_source<'f>(&mut self, goals: &[Goal<'f>]) -> Option<Source<'f, 'a>> {
        let mut sources = Vec::new();
        for (position, &goal) in goals.iter().enumerate() {
            sources.extend(match goal.shape() {
                Shape::Literal(literal, goal) => self.source_in(literal, goal.wanted),
                Shape::Any(branches) => Some(Source::Branches(position, branches)),
                Shape::Exists(variables, _) if self.vocabulary.lack_values(variables) => {
                    Some(Source::Branches(position, Vec::new()))
                }
                Shape::Exists(_, inner) => Some(Source::Branches(position, vec![inner])),
                Shape::All(_) | Shape::ForAll(..) => None,
            });
            if sources.last().is_some_and(|source| source.cost() <= 1) {
                return sources.pop();
            }
        }
        let variables: IndexSet<_, FxBuildHasher> = goals.iter().flat_map(|&goal| self.unbound(goal)).collect();
        sources.extend(variables.into_iter().map(|variable| Source::Type(variable, self.narrowed(variable, goals))));
        sources.into_iter().min_by_key(Source::cost)
    }

    /// Whether the literal's terms are defined wherever it has the wanted truth.
    fn needs_values(&self, literal: &Literal, wanted: bool) -> bool {
        wanted || literal.is_total(self.vocabulary)
    }

    fn determines_more(&self, term: &Term) -> bool {
        let mut more = false;
        term.for_each_solvable(&mut |variable| more |= self.values[variable.index()].is_none());
        more
    }

    /// The comparison that must hold for the literal to have the wanted truth, read from each side.
    fn relations<'f>(
        &self,
        literal: &'f Literal,
        wanted: bool,
    ) -> impl Iterator<Item = (&'f Term, Relation, &'f Term)> + use<'f> {
        let compared = literal.compared().filter(|_| self.needs_values(literal, wanted));
        compared.into_iter().flat_map(move |(left, relation, right)| {
            let relation = if wanted { relation } else { relation.opposite() };
            [(left, relation, right), (right, relation.mirrored(), left)]
        })
    }

    fn source_in<'f>(&mut self, literal: &'f Literal, wanted: bool) -> Option<Source<'f, 'a>> {
        let Some(atom) = literal.atom() else {
            let mut equations = self
                .relations(literal, wanted)
                .filter(|&(term, relation, _)| relation == Relation::Equal && self.determines_more(term));
            return equations.find_map(|(term, _, other)| Some(Source::Equation(term, self.value(other)?)));
        };
        if wanted == literal.negated
            || !self.needs_values(literal, wanted)
            || !atom.arguments.iter().any(|term| self.determines_more(term))
        {
            return None;
        }
        let known: Vec<_> = atom
            .arguments
            .iter()
            .enumerate()
            .filter_map(|(position, term)| Some((position, self.value(term)?)))
            .collect();
        let listed = known
            .iter()
            .map(|(position, value)| Source::Listed(atom, self.worlds.having(atom.predicate, *position, value)));
        listed
            .min_by_key(Source::cost)
            .or_else(|| Some(Source::Stretch(atom, self.worlds.atoms.numbers_of(atom.predicate))))
    }

    /// The variable's values that the comparisons among the goals leave.
    fn narrowed(&self, variable: VariableId, goals: &[Goal<'_>]) -> Cow<'a, Set> {
        let mut values = Cow::Borrowed(self.vocabulary.values(variable));
        let bounds =
            |id: VariableId| self.values[id.index()].as_ref().map_or_else(|| self.vocabulary.bounds(id), Bounds::of);
        let comparisons =
            goals.iter().filter_map(|goal| Some(self.relations(goal.formula.literal()?, goal.wanted))).flatten();
        for (term, relation, other) in
            comparisons.filter(|(term, ..)| term.linear().is_some_and(|linear| linear.variable == variable))
        {
            if let Some(allowed) = other.bounds(&bounds, &mut Default::default()).standing_in(relation) {
                term.preimage(&allowed, &mut |_, kept| values = Cow::Owned(values.intersection(&kept)));
            }
        }
        values
    }
}
