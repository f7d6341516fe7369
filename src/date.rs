//! Dates, which are names of the form `2026-03-01`.

use jiff::Span;
use jiff::civil::Date;

use crate::value::{Name, Value};

/// What a date is shifted by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    Days,
    Months,
    Years,
}

impl Unit {
    pub const ALL: [Self; 3] = [Self::Days, Self::Months, Self::Years];

    /// In the plural.
    pub fn word(self) -> &'static str {
        match self {
            Self::Days => "days",
            Self::Months => "months",
            Self::Years => "years",
        }
    }
}

/// The day that a name spells, if the calendar has it.
pub fn parse(name: &str) -> Option<Date> {
    let is_in_place = |(at, byte): (usize, u8)| if at == 4 || at == 7 { byte == b'-' } else { byte.is_ascii_digit() };
    if name.len() != 10 || !name.bytes().enumerate().all(is_in_place) {
        return None;
    }
    Date::new(name[..4].parse().ok()?, name[5..7].parse().ok()?, name[8..].parse().ok()?).ok()
}

pub fn of(value: &Value) -> Option<Date> {
    parse(value.as_name()?)
}

/// Nothing before the year 0, which four digits cannot spell.
pub fn value(date: Date) -> Option<Value> {
    (date.year() >= 0).then(|| Value::Name(Name::new(&date.to_string())))
}

/// A day that the month lacks becomes its last. Nothing outside the years 0 to 9999.
pub fn shifted(date: Date, amount: i32, unit: Unit) -> Option<Value> {
    let span = match unit {
        Unit::Days => Span::new().try_days(amount),
        Unit::Months => Span::new().try_months(amount),
        Unit::Years => Span::new().try_years(amount),
    };
    value(date.checked_add(span.ok()?).ok()?)
}

/// The days from `first` to `last`, both included.
pub fn range(first: Date, last: Date) -> impl Iterator<Item = Value> {
    std::iter::successors(Some(first), |date| date.tomorrow().ok())
        .take_while(move |date| *date <= last)
        .filter_map(value)
}
