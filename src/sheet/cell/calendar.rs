//! The spellings of dates.

use jiff::civil::Date;

use crate::sheet::request::DateOrder;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// A cell that is spelt like a date. A reading is `None` if the calendar lacks the day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelt {
    Plain(Option<Date>),
    /// Two numbers and then the year. With dots between them, the day comes first unless the program says otherwise.
    Numeric {
        day_first: Option<Date>,
        month_first: Option<Date>,
        is_dotted: bool,
    },
    /// The century is left open.
    ShortYear,
}

pub fn parse(text: &str) -> Option<Spelt> {
    if text.len() > 80 {
        return None;
    }
    let text = text.to_ascii_lowercase();
    let text = without_time(&text)?;
    let is_gap = |c: char| c.is_whitespace() || "-/.,".contains(c);
    let mut parts: Vec<&str> = text.split(is_gap).filter(|part| !part.is_empty()).collect();
    if parts.len() == 4 && index_among(&WEEKDAYS, parts[0]).is_some() {
        parts.remove(0);
    }
    if let [basic] = parts[..]
        && text.len() == 8
        && number(basic, 8).is_some()
    {
        parts = vec![&basic[..4], &basic[4..6], &basic[6..]];
    }
    let [first, second, third] = parts[..] else { return None };
    if text.starts_with(is_gap) {
        return None;
    }
    let date = |year: i32, month: i32, day: i32| Date::new(year as i16, month as i8, day as i8).ok();
    let named = |part: &str| index_among(&MONTHS, part).map(|index| index as i32 + 1);
    let small = |part: &str| (1..=2).find_map(|digits| number(part, digits));
    let day =
        |part: &str| small(["st", "nd", "rd", "th"].iter().find_map(|end| part.strip_suffix(end)).unwrap_or(part));
    if let Some(year) = number(first, 4) {
        return Some(Spelt::Plain(date(year, small(second).or(named(second))?, day(third)?)));
    }
    let year = number(third, 4);
    if year.is_none() {
        number(third, 2)?;
    }
    let spelt = match (named(first), named(second)) {
        (Some(month), _) => Spelt::Plain(date(year.unwrap_or(0), month, day(second)?)),
        (_, Some(month)) => Spelt::Plain(date(year.unwrap_or(0), month, day(first)?)),
        (None, None) => {
            let (year, one, other) = (year.unwrap_or(0), small(first)?, small(second)?);
            let (day_first, month_first) = (date(year, other, one), date(year, one, other));
            Spelt::Numeric { day_first, month_first, is_dotted: text.contains('.') }
        }
    };
    Some(if year.is_some() { spelt } else { Spelt::ShortYear })
}

fn number(text: &str, digits: usize) -> Option<i32> {
    if text.len() == digits && text.bytes().all(|byte| byte.is_ascii_digit()) { text.parse().ok() } else { None }
}

fn index_among(names: &[&str], word: &str) -> Option<usize> {
    names.iter().position(|name| word.len() >= 3 && name.starts_with(word))
}

/// The text before a time of day. Nothing if more than a time and its zone follows.
fn without_time(text: &str) -> Option<&str> {
    let Some((before, after)) = text.split_once(':') else { return Some(text) };
    let day = before.trim_end_matches(|c: char| c.is_ascii_digit());
    let rest = ["am", "pm", "utc", "gmt", "z"].iter().fold(after.to_owned(), |rest, word| rest.replacen(word, "", 1));
    let is_time = (1..=2).contains(&(before.len() - day.len()))
        && after.starts_with(|c: char| c.is_ascii_digit())
        && rest.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || ":.,+-".contains(c));
    day.strip_suffix(|c: char| c == 't' || c.is_whitespace()).filter(|_| is_time)
}

/// The order of the first cell in a column that can have only one, and whether another cell contradicts it.
pub fn column_order(cells: impl Iterator<Item = impl AsRef<str>>) -> (Option<DateOrder>, bool) {
    let mut orders = cells.filter_map(|cell| match parse(cell.as_ref())? {
        Spelt::Numeric { day_first: Some(_), month_first: None, is_dotted: false } => Some(DateOrder::DayFirst),
        Spelt::Numeric { day_first: None, month_first: Some(_), is_dotted: false } => Some(DateOrder::MonthFirst),
        _ => None,
    });
    let first = orders.next();
    (first, orders.any(|order| Some(order) != first))
}
