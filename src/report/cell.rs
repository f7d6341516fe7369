//! What the tables that we print are made of.

use crate::value::{Name, Value};

#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Value(&'a Value),
    Text(&'a str),
}

/// The titles of a predicate's arguments: their types, where those are known.
pub fn titles(types: &[Option<Name>]) -> Vec<String> {
    let title =
        |(number, known): (usize, &Option<Name>)| known.as_ref().map_or(format!("arg{number}"), Name::to_string);
    (1..).zip(types).map(title).collect()
}

/// Numbers each title that repeats an earlier one, as in `node` and `node 2`. Letter case does not tell columns apart.
pub fn distinct(mut titles: Vec<String>) -> Vec<String> {
    let mut seen = std::collections::HashMap::new();
    for title in &mut titles {
        let times = seen.entry(title.to_lowercase()).and_modify(|times| *times += 1).or_insert(1);
        if *times > 1 {
            *title += &format!(" {times}");
        }
    }
    titles
}
