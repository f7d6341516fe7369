//! Runs a plan's nested loops.

use std::ops::Range;

use smallvec::SmallVec;

use super::plan::{Pattern, Plan, Source};
use super::relation::Relation;
use crate::asp::{Literal, Sign};
use crate::error::Error;
use crate::program::{Atom, PredicateId, Set, Term, VariableId};
use crate::value::Value;
use crate::watch::Ticker;

type Row = SmallVec<[Value; 4]>;

pub struct Run<'a, 'w> {
    plan: &'a Plan<'a>,
    relations: &'a [Relation],
    news: Option<(PredicateId, Range<usize>)>,
    ticker: &'a mut Ticker<'w>,
    values: Vec<Value>,
    derived: Relation,
}

impl<'a, 'w> Run<'a, 'w> {
    /// The rows of the head that its relation does not have yet.
    pub fn derive(
        plan: &'a Plan<'a>,
        relations: &'a [Relation],
        news: Option<(PredicateId, Range<usize>)>,
        ticker: &'a mut Ticker<'w>,
    ) -> Result<Relation, Error> {
        let (values, derived) = (vec![Value::Integer(0); plan.types.len()], Relation::new(plan.head.arguments.len()));
        let mut run = Self { plan, relations, news, ticker, values, derived };
        run.proceed(&plan.first_tests, 0)?;
        Ok(run.derived)
    }

    fn value(&self, term: &Term) -> Option<Value> {
        match term {
            Term::Variable(variable) => Some(self.values[variable.index()].clone()),
            _ => term.evaluate(&|variable| self.values.get(variable.index())).ok(),
        }
    }

    fn row(&self, terms: &[Term]) -> Option<Row> {
        let mut row = Row::new();
        for term in terms {
            row.push(self.value(term)?);
        }
        Some(row)
    }

    /// Runs the tests and the steps from this one on. True if the head was reached.
    fn proceed(&mut self, tests: &[Literal], number: usize) -> Result<bool, Error> {
        if !tests.iter().all(|test| self.passes(test)) {
            return Ok(false);
        }
        let (plan, relations) = (self.plan, self.relations);
        let Some(step) = plan.steps.get(number) else {
            if let Some(row) =
                self.row(&plan.head.arguments).filter(|row| !relations[plan.head.predicate.index()].contains(row))
            {
                self.derived.insert(&row);
            }
            return Ok(true);
        };
        match &step.source {
            Source::News(patterns) => {
                let Some((predicate, range)) = self.news.clone() else { return Ok(false) };
                let rows = range.map(|row| relations[predicate.index()].rows.row(row));
                self.each(number, rows, |run, row| run.matches_all(patterns, row))
            }
            Source::Rows(predicate, None, patterns) => {
                self.each(number, relations[predicate.index()].rows.rows(), |run, row| run.matches_all(patterns, row))
            }
            Source::Rows(predicate, Some((index, key)), patterns) => {
                let Some(key) = self.row(key) else { return Ok(false) };
                self.each(number, relations[predicate.index()].matching(*index, &key), |run, row| {
                    run.matches_all(patterns, row)
                })
            }
            Source::Members(variable, members) => {
                self.each(number, members.iter(), |run, member| run.bind(*variable, member))
            }
            Source::Equal(pattern, term) => {
                self.each(number, self.value(term), |run, value| run.matches(pattern, &value))
            }
        }
    }

    fn each<T>(
        &mut self,
        number: usize,
        items: impl IntoIterator<Item = T>,
        take: impl Fn(&mut Self, T) -> bool,
    ) -> Result<bool, Error> {
        let (plan, mut reached) = (self.plan, false);
        for item in items {
            self.ticker.tick()?;
            reached |= take(self, item) && self.proceed(&plan.steps[number].tests, number + 1)?;
            if reached && number >= plan.settled {
                break;
            }
        }
        Ok(reached)
    }

    fn bind(&mut self, variable: VariableId, value: Value) -> bool {
        let is_typed = self.plan.types[variable.index()].is_none_or(|members| members.contains(&value));
        self.values[variable.index()] = value;
        is_typed
    }

    fn matches_all(&mut self, patterns: &[Pattern], values: &[Value]) -> bool {
        patterns.len() == values.len()
            && patterns.iter().zip(values).all(|(pattern, value)| self.matches(pattern, value))
    }

    fn matches(&mut self, pattern: &Pattern, value: &Value) -> bool {
        match (pattern, value) {
            (Pattern::Anything, _) => true,
            (Pattern::Known(term), _) => self.value(term).as_ref() == Some(value),
            (Pattern::Bind(variable), _) => self.bind(*variable, value.clone()),
            (Pattern::Solve(linear), _) => {
                linear.solve(value).is_some_and(|solution| self.bind(linear.variable, solution))
            }
            (Pattern::Function(name, patterns), Value::Function(function)) => {
                function.name() == name && self.matches_all(patterns, function.arguments())
            }
            (Pattern::Function(..), _) => false,
        }
    }

    /// Nothing where a term is undefined.
    fn truth(&self, atom: &Atom) -> Option<bool> {
        Some(self.relations[atom.predicate.index()].contains(&self.row(&atom.arguments)?))
    }

    fn passes(&mut self, literal: &Literal) -> bool {
        match literal {
            Literal::Atom(sign, atom) => self.truth(atom) == Some(*sign != Sign::Not),
            Literal::Compare(left, relation, right) => {
                self.value(left)
                    .zip(self.value(right))
                    .and_then(|(left, right)| self.plan.sets.order.holds(&left, *relation, &right))
                    == Some(true)
            }
            Literal::Member(variable, of_type) => {
                self.plan.sets.types[of_type.index()].members.contains(&self.values[variable.index()])
            }
            Literal::Every(element) => {
                let sets: Vec<_> = element.locals.iter().filter_map(|local| self.plan.types[local.index()]).collect();
                let mut all = true;
                Set::for_each_combination(&sets, |values| {
                    element
                        .locals
                        .iter()
                        .zip(values)
                        .for_each(|(local, value)| self.values[local.index()] = value.clone());
                    all = self.truth(&element.atom) == Some(true);
                    all
                });
                all
            }
            // Rules with these are left to the grounder.
            Literal::Count(_) | Literal::Kind(..) | Literal::IntegerIf(..) => false,
        }
    }
}
