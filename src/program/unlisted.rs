//! The names in a set that has too many to list: all dates, all other names, or both.

use std::collections::BTreeSet;

use crate::date;
use crate::value::{Name, Value};

#[derive(Clone, Debug, Default)]
pub struct Unlisted {
    pub dates: bool,
    /// The names that are no dates.
    pub words: bool,
    /// Names of those kinds that are left out.
    pub except: BTreeSet<Name>,
}

impl Unlisted {
    pub fn is_empty(&self) -> bool {
        !self.dates && !self.words
    }

    fn covers(&self, name: &Name) -> bool {
        if self.dates == self.words { self.dates } else { date::parse(name).is_some() == self.dates }
    }

    pub fn contains(&self, value: &Value) -> bool {
        matches!(value, Value::Name(name) if self.covers(name) && !self.except.contains(name))
    }

    /// The result of a set operation, and the single names that it has besides. `keeps` says whether the result
    /// holds a name, given whether each operand does.
    pub(super) fn combined(&self, other: &Self, keeps: fn(bool, bool) -> bool) -> (Self, Vec<Value>) {
        let (dates, words) = (keeps(self.dates, other.dates), keeps(self.words, other.words));
        let (mut result, mut singles) = (Self { dates, words, except: BTreeSet::new() }, Vec::new());
        for name in self.except.union(&other.except) {
            let value = Value::Name(name.clone());
            match (keeps(self.contains(&value), other.contains(&value)), result.covers(name)) {
                (true, false) => singles.push(value),
                (false, true) => _ = result.except.insert(name.clone()),
                _ => {}
            }
        }
        (result, singles)
    }

    /// Takes in or leaves out the names among the values.
    pub(super) fn settle(&mut self, values: &[Value], are_members: bool) {
        for value in values.iter().take_while({
            let is_empty = self.is_empty();
            move |_| !is_empty
        }) {
            match value {
                Value::Name(name) if are_members => _ = self.except.remove(name),
                Value::Name(name) if self.covers(name) => _ = self.except.insert(name.clone()),
                Value::Integer(_) | Value::Name(_) | Value::Function(_) => {}
            }
        }
    }
}
