//! Clingo has no calendar, so a shifted date is looked up in facts.

use std::collections::BTreeSet;

use jiff::civil::Date;

use super::conjunctions::{self, fact};
use super::known::Known;
use crate::date::{self, Unit};
use crate::diagnostic::{Code, Problem};
use crate::program::{Atom, Operator, Set, Term};
use crate::rules::{Literal, Program};
use crate::source::Span;
use crate::value::Value;

/// The rows that one shift may take.
pub const MOST_DATES: u64 = 1_000_000;

pub fn too_many_dates(origin: Span) -> Problem {
    Problem::new(Code::Unwritable, origin, "the dates that this can come to are too many to list for clingo").help(
        "give the date a type such as `{\"2026-01-01\"..\"2026-12-31\"}` or the amount a narrower one, or use `l2asp solve`",
    )
}

struct Calendar<'a> {
    program: &'a mut Program,
    known: &'a Known,
    origin: Span,
    lookups: Vec<Literal>,
}

pub fn look_up_shifts(program: &mut Program, known: &Known) -> Result<(), Problem> {
    conjunctions::for_each(program, |conjunction, program| {
        let mut calendar = Calendar { program, known, origin: conjunction.origin, lookups: Vec::new() };
        conjunction.literals.iter_mut().flat_map(Literal::terms_mut).try_for_each(|term| calendar.replace(term))?;
        conjunction.literals.append(&mut calendar.lookups);
        Ok(())
    })
}

impl Calendar<'_> {
    fn replace(&mut self, term: &mut Term) -> Result<(), Problem> {
        let Term::Shifted(parts, unit) = term else { return Ok(()) };
        self.replace(&mut parts[0])?;
        let starts = self.known.image(&parts[0], &self.program.vocabulary);
        let starts: Vec<_> = starts.symbols().iter().filter_map(date::of).collect();
        let [start, amount] = (**parts).clone();
        *term = match amount.value().and_then(Value::as_integer) {
            Some(amount) => self.by_constant(start, &starts, amount, *unit)?,
            None => self.by_variable(start, &starts, amount, *unit)?,
        };
        Ok(())
    }

    /// `_plus_90_days(Start, Result)`.
    fn by_constant(&mut self, start: Term, starts: &[Date], amount: i32, unit: Unit) -> Result<Term, Problem> {
        let row = |&start: &Date| Some(vec![date::value(start)?, date::shifted(start, amount, unit)?]);
        let rows = starts.iter().map(row).collect::<Option<Vec<_>>>().ok_or_else(|| self.leaves_calendar())?;
        let purpose = format!("{}_{}_{}", if amount < 0 { "minus" } else { "plus" }, amount.abs(), unit.word());
        Ok(self.look_up(&purpose, vec![start], &rows, "Date"))
    }

    /// Days and months are numbered, so that the facts need not pair each date with each amount.
    fn by_variable(&mut self, start: Term, starts: &[Date], amount: Term, unit: Unit) -> Result<Term, Problem> {
        let amounts = self.known.image(&amount, &self.program.vocabulary).bounds().integers;
        let scale = if unit == Unit::Years { 12 } else { 1 };
        let (low, high) = amounts.map_or((1, 0), |(low, high)| (i64::from(low) * scale, i64::from(high) * scale));
        let place = |date: Date| match unit {
            Unit::Days => (0, Date::ZERO.duration_until(date).as_hours() / 24),
            Unit::Months | Unit::Years => (date.day(), i64::from(date.year()) * 12 + i64::from(date.month()) - 1),
        };
        let date_at = |(day, number): (i8, i64)| match unit {
            Unit::Days => date::shifted(Date::ZERO, number.try_into().ok()?, unit),
            Unit::Months | Unit::Years => {
                date::shifted(Date::new(0, 1, day).ok()?, number.try_into().ok()?, Unit::Months)
            }
        };
        let row = |(day, number): (i8, i64)| {
            let day = (unit != Unit::Days).then_some(Value::Integer(day.into()));
            std::iter::once(Value::Integer(number as i32)).chain(day)
        };
        let (mut rows, mut last) = (Vec::new(), (-1, 0));
        for (day, number) in starts.iter().map(|&start| place(start)).collect::<BTreeSet<_>>() {
            let first = if last.0 == day { (number + low).max(last.1 + 1) } else { number + low };
            last = (day, number + high);
            if rows.len() as i64 + last.1 - first > MOST_DATES as i64 {
                return Err(too_many_dates(self.origin));
            }
            for place in (first..=last.1).map(|number| (day, number)) {
                rows.push(row(place).chain([date_at(place).ok_or_else(|| self.leaves_calendar())?]).collect());
            }
        }
        let numbered = |columns: usize| -> Vec<Vec<Value>> {
            let own =
                |&start: &Date| date::value(start).into_iter().chain(row(place(start)).skip(columns).take(1)).collect();
            starts.iter().map(own).collect()
        };
        let (purpose, name) = if unit == Unit::Days { ("day_number", "Day") } else { ("month_number", "Month") };
        let number = self.look_up(purpose, vec![start.clone()], &numbered(0), name);
        let day = (unit != Unit::Days).then(|| self.look_up("day_of_month", vec![start], &numbered(1), "Day"));
        let step = if scale == 1 {
            amount
        } else {
            Term::Arithmetic(Box::new(Term::integer(12)), [(Operator::Multiply, amount)].into())
        };
        let later = Term::Arithmetic(Box::new(number), [(Operator::Add, step)].into());
        Ok(self.look_up("date", std::iter::once(later).chain(day).collect(), &rows, "Date"))
    }

    /// A variable for the last column of the row that starts with the arguments.
    fn look_up(&mut self, purpose: &str, mut arguments: Vec<Term>, rows: &[Vec<Value>], name: &str) -> Term {
        let predicate = self.program.helper(purpose, arguments.len() + 1);
        self.program.rules.extend(rows.iter().map(|row| fact(predicate, row.iter().cloned(), self.origin)));
        let values = Set::of(rows.iter().filter_map(|row| row.last().cloned()));
        let result = conjunctions::variable(self.program, name, values, self.origin);
        arguments.push(result.clone());
        self.lookups.push(Literal::positive(Atom { predicate, arguments }));
        result
    }

    fn leaves_calendar(&self) -> Problem {
        Problem::new(
            Code::Overflow,
            self.origin,
            "a date shifted here cannot be shown to stay within the years 0 to 9999",
        )
        .help(
            "narrow the types of the date and the amount; `l2asp solve` does not need that, since it checks each value",
        )
    }
}
