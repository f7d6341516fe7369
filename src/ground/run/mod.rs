//! Runs nested loops, and keeps the literals that the instance in hand rests on.

mod differences;
mod totals;

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::frame::{Frame, Row};
use super::plan::{Lookup, Loops, Pattern, Site, Source, Step, Test};
use super::planner::{Aim, Planner};
use super::rules::{FALSE, Lit, TRUE};
use super::store::Store;
use super::tally::Tally;
use crate::analysis::binding::retain_safe;
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::error::Error;
use crate::limits::MAX_INTEGER;
use crate::program::display::Wording;
use crate::program::{Atom, Fault, PredicateId, Term, VariableId};
use crate::rules::{Rule, Sign, Variables};
use crate::source::Span;
use crate::value::Value;
use crate::watch::Ticker;

/// Why grounding ends early. It is small, since every step of the loops returns it.
pub enum Stop {
    /// A fault in the program.
    Refused(Problem),
    Interrupted(Box<Error>),
    /// The steps that were allowed are used up.
    OverBudget,
    /// A visitor has seen enough. It never leaves the loops that it visits.
    Enough,
}

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        Self::Refused(problem)
    }
}

/// Looks at one way through the loops.
type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Run<'a>) -> Result<(), Stop>;

pub struct Run<'a> {
    pub store: Store<'a>,
    pub frame: Frame<'a>,
    /// The conditions so far that are no facts.
    pub body: Vec<Lit>,
    /// The rows that count as new.
    pub delta: Range<usize>,
    pub origin: Span,
    /// Totals by their memo's number and the values that they depend on.
    pub memos: FxHashMap<(usize, Row), Tally>,
    /// How many more steps the group in hand may take.
    pub budget: u64,
    /// Whether any way through the loops in hand will do, whatever it rests on.
    takes_any: bool,
    ticker: Ticker<'a>,
}

impl<'a> Run<'a> {
    pub fn new(store: Store<'a>, ticker: Ticker<'a>) -> Self {
        let (frame, origin) = (Frame::new(store.program), Span::default());
        Self {
            store,
            frame,
            body: Vec::new(),
            delta: 0..0,
            origin,
            memos: FxHashMap::default(),
            budget: u64::MAX,
            takes_any: false,
            ticker,
        }
    }

    #[inline]
    pub fn tick(&mut self) -> Result<(), Stop> {
        self.budget = self.budget.checked_sub(1).ok_or(Stop::OverBudget)?;
        self.ticker.tick().map_err(|error| Stop::Interrupted(Box::new(error)))
    }

    /// What follows comes from this rule.
    pub fn enter(&mut self, rule: &Rule) -> Result<(), Stop> {
        let (output, written) = (&mut self.store.output.origins, self.store.output.rules.len);
        output.pop_if(|last| last.0 == written);
        if output.last().is_none_or(|last| last.1 != rule.origin) {
            output.push((written, rule.origin));
        }
        self.origin = rule.origin;
        self.tick()
    }

    /// Visits the instances of a rule's body.
    pub fn instances(&mut self, loops: &Loops, visit: Visit<'_, 'a>) -> Result<(), Stop> {
        self.takes_any = self.store.is_growing;
        self.proceed(loops, &loops.first_tests, 0, visit).map(drop)
    }

    /// Visits the values of local variables. Their conditions are the literals that the body has gained.
    pub fn locals(&mut self, loops: &Loops, visit: Visit<'_, 'a>) -> Result<(), Stop> {
        let (takes_any, mark) = (std::mem::take(&mut self.takes_any), self.body.len());
        let result = self.proceed(loops, &loops.first_tests, 0, visit);
        self.body.truncate(mark);
        self.takes_any = takes_any;
        result.map(drop)
    }

    /// Runs the tests and the steps from this one on. True if a way through rests on no further literal.
    fn proceed(
        &mut self,
        loops: &Loops,
        tests: &[(Test, Site)],
        number: usize,
        visit: Visit<'_, 'a>,
    ) -> Result<bool, Stop> {
        let mark = self.body.len();
        let mut passes = true;
        for (test, site) in tests {
            passes = self.passes(test).or_else(|stop| self.unless_guarded(stop, loops, *site))?;
            if !passes {
                break;
            }
        }
        let is_bare = self.takes_any || self.body.len() == mark;
        let is_certain = match loops.steps.get(number) {
            _ if !passes => false,
            Some(step) => self.step(loops, step, number, visit)?,
            None => {
                visit(self)?;
                true
            }
        };
        self.body.truncate(mark);
        Ok(is_certain && is_bare)
    }

    fn step(&mut self, loops: &Loops, step: &Step, number: usize, visit: Visit<'_, 'a>) -> Result<bool, Stop> {
        let mut is_certain = false;
        // Goes on with values that rest on this literal, and says whether the step is done.
        let mut enter = |run: &mut Self, literal: Lit| {
            run.tick()?;
            if literal != FALSE {
                let mark = run.body.len();
                run.rest_on(literal);
                is_certain |= run.proceed(loops, &step.tests, number + 1, visit)? && (run.takes_any || literal == TRUE);
                run.body.truncate(mark);
            }
            Ok::<_, Stop>(is_certain && number >= loops.settled)
        };
        match &step.source {
            Source::Rows { predicate, lookup, patterns, is_condition } => {
                let key = match lookup {
                    Lookup::Hashed(_, key) | Lookup::Sorted(_, key, _) => self.defined(self.frame.row(key), key),
                    Lookup::Delta | Lookup::All => Ok(Some(Row::new())),
                };
                if let Some(key) = key.or_else(|stop| self.unless_guarded(stop, loops, step.site))? {
                    self.rows(*predicate, (lookup, &key), patterns, *is_condition, enter)?;
                }
            }
            Source::Members(pattern, of_type, limits) => {
                let [low, high] = self.frame.ends(limits).map(|end| end?.as_integer());
                let members = self.frame.types.members(*of_type);
                let ranges = members
                    .ranges()
                    .iter()
                    .map(|range| range.0.max(low.unwrap_or(i32::MIN))..=range.1.min(high.unwrap_or(i32::MAX)));
                for member in ranges.flatten().map(Value::Integer).chain(members.non_integers()) {
                    let literal = if self.frame.matches(pattern, &member) { TRUE } else { FALSE };
                    if enter(self, literal)? {
                        break;
                    }
                }
            }
            Source::Equal(pattern, term) => {
                let value = self.defined(self.frame.value(term), [term]);
                if let Some(value) = value.or_else(|stop| self.unless_guarded(stop, loops, step.site))?
                    && self.frame.matches(pattern, &value)
                {
                    enter(self, TRUE)?;
                }
            }
            Source::Total(variable, totalling) => {
                let outcomes = self.outcomes(totalling, *variable);
                for (value, literal) in outcomes.or_else(|stop| self.unless_guarded(stop, loops, step.site))? {
                    self.frame.values[variable.index()] = value;
                    if enter(self, literal)? {
                        break;
                    }
                }
            }
        }
        Ok(is_certain)
    }

    /// Rows are found by their positions, since the relation may grow meanwhile.
    fn rows(
        &mut self,
        predicate: PredicateId,
        (lookup, key): (&Lookup, &[Value]),
        patterns: &[Pattern],
        is_condition: bool,
        mut enter: impl FnMut(&mut Self, Lit) -> Result<bool, Stop>,
    ) -> Result<(), Stop> {
        let relation = self.store.relation(predicate);
        let (mut stretch, mut chained) = match lookup {
            Lookup::Delta => (self.delta.clone(), None),
            Lookup::All => (0..relation.len(), None),
            Lookup::Hashed(index, _) => (0..0, relation.newest_with(*index, key)),
            Lookup::Sorted(index, _, limits) => (relation.stretch(*index, key, &self.frame.ends(limits)), None),
        };
        loop {
            let relation = &self.store.relations[predicate.index()];
            let next = match lookup {
                Lookup::Delta | Lookup::All => stretch.next(),
                Lookup::Hashed(index, _) => chained.inspect(|&row| chained = relation.older(*index, row)),
                Lookup::Sorted(index, ..) => stretch.next().map(|position| relation.sorted_row(*index, position)),
            };
            let Some(row) = next else { return Ok(()) };
            let literal = match self.frame.matches_all(patterns, relation.rows.row(row)) {
                true if is_condition => relation.literals[row],
                true => TRUE,
                false => FALSE,
            };
            if enter(self, literal)? {
                return Ok(());
            }
        }
    }

    /// Adds a literal to the body. False if it cannot hold.
    #[inline]
    pub fn rest_on(&mut self, literal: Lit) -> bool {
        if literal.abs() != TRUE {
            self.body.push(literal);
        }
        literal != FALSE
    }

    /// The literal for an atom with this sign and this literal of its own.
    pub fn signed(&mut self, sign: Sign, predicate: PredicateId, literal: Lit) -> Lit {
        match sign {
            Sign::Positive => literal,
            Sign::Not | Sign::NotNot if self.store.grows(predicate) && literal != TRUE => TRUE,
            Sign::Not => -literal,
            Sign::NotNot if literal.abs() == TRUE || !self.store.is_recursive[predicate.index()] => literal,
            Sign::NotNot => {
                let absent = self.store.output.rules.atom();
                self.store.output.rules.imply(absent, &[-literal]);
                -absent
            }
        }
    }

    fn literal_of(&self, atom: &Atom) -> Result<Lit, Fault> {
        Ok(self.store.relation(atom.predicate).literal(&self.frame.row(&atom.arguments)?))
    }

    fn passes(&mut self, test: &Test) -> Result<bool, Stop> {
        let literal = match test {
            Test::Compare((left, relation, right)) => {
                return Ok(self.defined(self.frame.compare(left, *relation, right), [left, right])? == Some(true));
            }
            Test::Member(variable, of_type) => return Ok(self.frame.types.has(*of_type, self.frame.of(*variable))),
            Test::Unsettled(head) => {
                return Ok(self
                    .literal_of(head)
                    .map_or(true, |literal| if self.store.is_growing { literal == FALSE } else { literal != TRUE }));
            }
            Test::Atom(sign, atom) => match self.defined(self.literal_of(atom), &atom.arguments)? {
                Some(literal) => self.signed(*sign, atom.predicate, literal),
                None => FALSE,
            },
            Test::Difference(difference) => self.difference(difference)?,
            Test::Every(loops, atom) => return self.holds_for_every(loops, atom),
            Test::Total { totalling, guards, is_negated } => {
                let values: Result<Vec<_>, _> =
                    guards.iter().map(|(relation, term)| Ok((*relation, self.frame.value(term)?))).collect();
                match self.defined(values, guards.iter().map(|guard| &guard.1))? {
                    Some(values) => self.meeting(totalling, &values)? * if *is_negated { -1 } else { 1 },
                    None => FALSE,
                }
            }
        };
        Ok(self.rest_on(literal))
    }

    fn holds_for_every(&mut self, loops: &Loops, atom: &Atom) -> Result<bool, Stop> {
        let (mark, mut literals) = (self.body.len(), Vec::new());
        let result = self.locals(loops, &mut |run| {
            let literal = run.literal_of(atom).unwrap_or(FALSE);
            match &run.body[mark..] {
                [] if literal == FALSE => return Err(Stop::Enough),
                [] => literals.push(literal),
                _ if run.store.is_growing => {}
                conditions => {
                    let ways: Vec<_> = conditions.iter().map(|condition| -condition).chain([literal]).collect();
                    literals.push(run.store.output.rules.any(&ways));
                }
            }
            Ok(())
        });
        match result {
            Err(Stop::Enough) => Ok(false),
            result => result.map(|()| literals.into_iter().all(|literal| self.rest_on(literal))),
        }
    }

    /// An overflow in a literal is an error only if the body's other conditions may hold, in whatever order they are
    /// joined. Otherwise the literal gives nothing.
    #[cold]
    fn unless_guarded<T: Default>(
        &mut self,
        stop: Stop,
        loops: &Loops,
        site @ (position, bound): Site,
    ) -> Result<T, Stop> {
        let (Stop::Refused(problem), guards) = (&stop, &loops.guards) else { return Err(stop) };
        if !guards.plans.borrow().contains_key(&site) {
            let (mut rest, known) =
                (guards.literals.clone(), Variables::from_iter(guards.variables.iter().copied().take(bound)));
            rest.remove(position);
            retain_safe(&mut rest, &known.iter().chain(&guards.listed).copied().collect());
            let plan = Planner::new(&mut self.store, known).loops(&rest, &Aim::default())?;
            guards.plans.borrow_mut().insert(site, Rc::new(plan));
        }
        let plan = Rc::clone(&guards.plans.borrow()[&site]);
        self.locals(&plan, &mut |_| Err(problem.clone().into()))?;
        Ok(T::default())
    }

    /// The value, or nothing where one of the terms is undefined. An overflow is an error.
    #[inline]
    pub fn defined<'t, T>(
        &self,
        value: Result<T, Fault>,
        terms: impl IntoIterator<Item = &'t Term>,
    ) -> Result<Option<T>, Stop> {
        match value {
            Err(Fault::Overflow) => Err(self.overflowing(terms).into()),
            value => Ok(value.ok()),
        }
    }

    #[cold]
    fn overflowing<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Problem {
        let spelling = |variable: VariableId| Some(self.frame.of(variable).to_string());
        let wording = Wording { vocabulary: &self.store.program.vocabulary, spelling: &spelling };
        let term = terms.into_iter().find(|term| self.frame.value(term) == Err(Fault::Overflow));
        out_of_range(
            self.origin,
            &term.map_or_else(|| "a term".to_owned(), |term| format!("`{}`", shortened(wording.term(term)))),
            "is",
        )
    }
}

pub fn out_of_range(statement: Span, subject: &str, verb: &str) -> Problem {
    Problem::new(Code::Overflow, statement, format!("{subject} {verb} out of range in this statement")).help(format!(
        "integers run from -{MAX_INTEGER} to {MAX_INTEGER}, and dates from the year 0 to 9999; use a larger unit, or a condition that bounds the values"
    ))
}
