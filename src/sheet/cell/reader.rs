//! Reads the cells of one column as values.

use std::cell::OnceCell;

use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::calendar::{self, Spelt};
use super::fault::Fault;
use super::members::Members;
use super::names::Names;
use super::number::{self, Decimal, Mark};
use super::parts::{Cells, Part, is_error_value};
use super::term;
use crate::date;
use crate::sheet::grid::{Format, Kind};
use crate::sheet::request::DateOrder;
use crate::value::Value;

/// How many readings of cells that are not spelt as their values are kept for when they come again.
const REMEMBERED: usize = 50_000;

pub struct Reader<'a> {
    pub cells: Cells<'a>,
    /// The column's type. A set expression has none.
    pub members: Option<Members<'a>>,
    pub names: Names,
    /// A warning about the part that was read last.
    pub warning: Option<Fault>,
    remembered: FxHashMap<String, Value>,
    mark: OnceCell<Option<Mark>>,
    order: OnceCell<(Option<DateOrder>, bool)>,
}

impl<'a> Reader<'a> {
    pub fn new(cells: Cells<'a>, members: Option<Members<'a>>) -> Self {
        let (names, remembered) = Default::default();
        Self { cells, members, names, warning: None, remembered, mark: OnceCell::new(), order: OnceCell::new() }
    }

    #[inline]
    pub fn read(&mut self, part: &Part<'_>) -> Result<Value, Fault> {
        match part.cell.kind {
            Kind::Text | Kind::Doubled | Kind::Escaped | Kind::Number => {}
            Kind::Missing => return Err(Fault::Missing),
            Kind::List if self.cells.column.split.is_none() => return Err(Fault::List),
            Kind::List | Kind::Object => return Err(Fault::Nested),
            Kind::Error => return Err(Fault::ErrorValue),
            Kind::Unsaved => return Err(Fault::Unsaved),
            Kind::Covered => return Err(Fault::Covered),
        }
        let (text, is_scaled) = (&*part.text, self.cells.column.scale.is_some());
        if !is_scaled
            && !part.was_guarded
            && let Some(value) = number::plain(text).map(Value::Integer).filter(|value| self.admits(value))
        {
            return Ok(value);
        }
        if let Some(member) = self.members.as_ref().and_then(|members| members.exactly(text))
            && !(is_scaled && number::readings(text) != [None, None])
        {
            return Ok(member.clone());
        }
        if is_error_value(text) {
            return Err(Fault::ErrorValue);
        }
        // A stored `1.234` and a typed one may differ.
        if let Some(value) = self.remembered.get(text).filter(|_| part.cell.kind != Kind::Number) {
            return Ok(value.clone());
        }
        let takes_any_name = self.members.as_ref().is_none_or(|members| members.set.unlisted().words);
        if takes_any_name && !is_scaled && self.cells.column.order.is_none() {
            return self.as_spelt(part);
        }
        let value = self.converted(part)?;
        if self.remembered.len() < REMEMBERED && part.cell.kind != Kind::Number {
            self.remembered.insert(text.to_owned(), value.clone());
        }
        Ok(value)
    }

    fn admits(&self, value: &Value) -> bool {
        self.members.as_ref().is_none_or(|members| members.set.contains(value))
    }

    fn as_spelt(&mut self, part: &Part<'_>) -> Result<Value, Fault> {
        if part.cell.kind == Kind::Number
            && let Some(value) = self.number(part).and_then(Result::ok).filter(|value| self.admits(value))
        {
            return Ok(value);
        }
        let (value, twin) = self.names.get(&part.text);
        if self.members.is_none() && !part.was_guarded && number::is_plain(&part.text) {
            self.warning = Some(Fault::LargeNumber);
        } else if let Some(twin) = twin {
            self.warning = Some(Fault::LetterCase(Value::Name(twin)));
        }
        if self.admits(&value) { Ok(value) } else { Err(Fault::NoMember(None)) }
    }

    /// Reads a cell that is not spelt as the value that it stands for.
    fn converted(&mut self, part: &Part<'_>) -> Result<Value, Fault> {
        let (column, members, text) = (self.cells.column, self.members.as_ref(), &*part.text);
        // Among identifiers, `007` is not 7 and `1E3` is not 1000.
        let is_identifier = members.is_some_and(Members::has_names)
            && (matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]) || text.contains(['e', 'E']));
        let takes_numbers = column.scale.is_some() || (members.is_some_and(Members::has_integers) && !is_identifier);
        let takes_dates = column.order.is_some() || members.is_some_and(Members::has_dates);
        let number = || self.number(part).filter(|_| takes_numbers);
        let date = || if takes_dates { self.date(text) } else { None };
        let fault = match number().or_else(date).or_else(|| term::parse(text).filter(|_| members.is_some()).map(Ok)) {
            Some(Ok(value)) if self.admits(&value) => return Ok(value),
            Some(Ok(value)) => {
                let is_as_spelt = value.as_name() == Some(text) || value.to_string() == text;
                Fault::NoMember(Some(value).filter(|_| !is_as_spelt))
            }
            Some(Err(fault)) => fault,
            None => match members {
                Some(members) if members.set.unlisted().words => return self.as_spelt(part),
                Some(members) if members.set.bounds().functions => Fault::NoMember(None),
                _ if takes_numbers && members.is_none_or(|members| !members.set.bounds().names) => Fault::NoNumber,
                _ if takes_dates && members.is_none_or(|members| !members.has_names()) => Fault::NoDate,
                _ => Fault::NoMember(None),
            },
        };
        let mut alike = members.into_iter().flat_map(|members| members.loosely(text));
        match (alike.next(), alike.next()) {
            (Some(member), None) if matches!(fault, Fault::NoMember(None)) => Ok(member.clone()),
            (Some(one), Some(other)) => Err(Fault::SeveralMembers(one.clone(), other.clone())),
            _ => Err(fault),
        }
    }

    /// Nothing if it is not spelt like a number.
    fn number(&self, part: &Part<'_>) -> Option<Result<Value, Fault>> {
        let scale = self.cells.column.scale.unwrap_or(1);
        let readings = match part.cell.kind {
            Kind::Number => [Decimal::parse(&part.text, Mark::Point), None],
            _ => number::readings(&part.text),
        };
        let number = match readings {
            [Some(point), Some(comma)] if point != comma => {
                let has_semicolons = self.cells.grid.format == Format::Delimited { separator: b';' };
                match self.mark.get_or_init(|| number::column_mark(self.cells.typed(), scale, has_semicolons)) {
                    Some(Mark::Point) => point,
                    Some(Mark::Comma) => comma,
                    None if part.text.contains('.') => return Some(Err(Fault::TwoNumbers(comma, point))),
                    None => return Some(Err(Fault::TwoNumbers(point, comma))),
                }
            }
            [point, comma] => point.or(comma)?,
        };
        Some(number.times(scale).map(Value::Integer).map_err(|inexact| Fault::Inexact(inexact, number, scale)))
    }

    /// Nothing if it is not spelt like a date.
    fn date(&self, text: &str) -> Option<Result<Value, Fault>> {
        let day = match calendar::parse(text)? {
            Spelt::Plain(day) => day.ok_or(Fault::NoSuchDay),
            Spelt::ShortYear => Err(Fault::ShortYear),
            Spelt::Numeric { day_first, month_first, is_dotted } => self.ordered(day_first, month_first, is_dotted),
        };
        Some(day.and_then(|day| date::value(day).ok_or(Fault::NoSuchDay)))
    }

    fn ordered(&self, day_first: Option<Date>, month_first: Option<Date>, is_dotted: bool) -> Result<Date, Fault> {
        let (order, is_contradicted) = match self.cells.column.order {
            Some(order) => (Some(order), false),
            None if is_dotted => (Some(DateOrder::DayFirst), false),
            None => *self.order.get_or_init(|| calendar::column_order(self.cells.typed())),
        };
        match (day_first, month_first, order) {
            (None, None, _) => Err(Fault::NoSuchDay),
            (Some(one), Some(other), _) if one != other && (order.is_none() || is_contradicted) => {
                Err(Fault::TwoDates(one, other))
            }
            (_, _, Some(DateOrder::MonthFirst)) => month_first.ok_or(Fault::OtherOrder("month first")),
            _ => day_first.ok_or(Fault::OtherOrder("day first")),
        }
    }

    /// Whether every cell is a date, and some are not spelt as L's dates are.
    pub fn holds_spelt_dates(&self) -> bool {
        let is_date = |text: &str| match calendar::parse(text) {
            Some(Spelt::Plain(day)) => day.is_some() && !number::is_plain(text) && !text.contains(':'),
            Some(Spelt::Numeric { day_first, month_first, .. }) => day_first.or(month_first).is_some(),
            Some(Spelt::ShortYear) | None => false,
        };
        self.cells.typed().all(|text| is_date(&text)) && self.cells.typed().any(|text| date::parse(&text).is_none())
    }
}
