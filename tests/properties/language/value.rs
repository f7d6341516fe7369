//! Values, their spelling and order, and the calendar.

use std::cmp::Ordering;
use std::fmt::{self, Display};
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Integer(i64),
    /// A name, or a function where there are arguments.
    Symbol(Rc<str>, Vec<Value>),
}

impl Value {
    pub fn name(text: &str) -> Self {
        Self::Symbol(text.into(), Vec::new())
    }

    pub fn as_integer(&self) -> Option<i64> {
        if let Self::Integer(number) = self { Some(*number) } else { None }
    }

    pub fn as_name(&self) -> Option<&str> {
        match self {
            Self::Symbol(name, arguments) if arguments.is_empty() => Some(name),
            _ => None,
        }
    }
}

pub fn applied<T: Display>(name: &str, arguments: impl IntoIterator<Item = T>) -> String {
    let arguments: Vec<_> = arguments.into_iter().map(|argument| argument.to_string()).collect();
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(",")) }
}

impl Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_bare = |name: &str| {
            name.starts_with(|first: char| first.is_ascii_lowercase())
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
                && name != "not"
        };
        match self {
            Self::Integer(number) => write!(out, "{number}"),
            Self::Symbol(name, arguments) if is_bare(name) => out.write_str(&applied(name, arguments)),
            Self::Symbol(name, _) => write!(out, "{}", serde_json::Value::from(&**name)),
        }
    }
}

/// The members of each ordered type, from the least.
#[derive(Clone, Debug, Default)]
pub struct Orders(pub Rc<Vec<Vec<Value>>>);

impl Orders {
    /// Nothing where the two cannot be ordered.
    pub fn compare(&self, left: &Value, right: &Value) -> Option<Ordering> {
        let position = |chain: &[Value], value: &Value| chain.iter().position(|member| member == value);
        if self.0.iter().flatten().any(|member| member == left || member == right) {
            return self.0.iter().find_map(|chain| Some(position(chain, left)?.cmp(&position(chain, right)?)));
        }
        match (left, right) {
            (Value::Integer(left), Value::Integer(right)) => Some(left.cmp(right)),
            _ => Some(left.as_name()?.chars().cmp(right.as_name()?.chars())),
        }
    }

    pub fn orders_all<'a>(&self, values: impl Iterator<Item = &'a Value> + Clone) -> bool {
        values.clone().all(|one| values.clone().all(|other| self.compare(one, other).is_some()))
    }

    pub fn holds(&self, left: &Value, relation: &str, right: &Value) -> Option<bool> {
        let order = match relation {
            "=" => return Some(left == right),
            "!=" => return Some(left != right),
            _ => self.compare(left, right)?,
        };
        Some(if order.is_eq() { relation.ends_with('=') } else { order.is_lt() == relation.starts_with('<') })
    }
}

/// The months since the start of the year 0, and the day of the month.
#[derive(Clone, Copy)]
pub struct Date(i64, i64);

impl Date {
    pub fn of(value: &Value) -> Option<Self> {
        let name = value.as_name().filter(|name| name.len() == 10)?;
        let numbers: Vec<i64> = name.split('-').map(|part| part.parse().ok()).collect::<Option<_>>()?;
        let [year, month @ 1..=12, day] = numbers[..] else { return None };
        let month = 12 * year + month - 1;
        (1..=days_in(month)).contains(&day).then_some(Self(month, day))
    }

    pub fn value(self) -> Value {
        Value::name(&format!("{:04}-{:02}-{:02}", self.0 / 12, self.0 % 12 + 1, self.1))
    }

    pub fn shifted(self, amount: i64, unit: &str) -> Self {
        let Self(mut month, mut day) = self;
        if !unit.starts_with("day") {
            month += amount * if unit.starts_with("year") { 12 } else { 1 };
            return Self(month, day.min(days_in(month)));
        }
        day += amount;
        while day > days_in(month) {
            (month, day) = (month + 1, day - days_in(month));
        }
        while day < 1 {
            (month, day) = (month - 1, day + days_in(month - 1));
        }
        Self(month, day)
    }
}

fn days_in(month: i64) -> i64 {
    let year = month / 12;
    match month % 12 + 1 {
        2 => 28 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}
