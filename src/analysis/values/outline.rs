//! A large set as a few pieces that hold it, so that the cost of a rule does not grow with its data.

use std::borrow::Cow;

use indexmap::IndexSet;

use crate::date;
use crate::program::Set;
use crate::value::Value;

const MOST_PIECES: usize = 500;

pub fn is_small(set: &Set) -> bool {
    set.pieces() <= MOST_PIECES
}

/// It keeps what warnings turn on: the least and greatest integer, whether 0 is there, and whether all names are dates.
pub fn of(set: &Set) -> Cow<'_, Set> {
    if is_small(set) {
        return Cow::Borrowed(set);
    }
    let hull = |low: i32, high: i32| {
        set.first_from(low).zip(set.last_up_to(high)).map_or_else(Set::default, |(low, high)| Set::range(low, high))
    };
    let mut pieces = vec![hull(i32::MIN, -1), hull(0, 0), hull(1, i32::MAX)];
    let (names, applied) = set.symbols().split_at(set.symbols().partition_point(|value| value.as_name().is_some()));
    if set.unlisted().words || names.iter().any(|name| date::of(name).is_none()) {
        pieces.push(Set::all_names());
    } else if set.bounds().names {
        pieces.push(Set::all_dates());
    }
    let listed = applied.iter().filter_map(|value| match value {
        Value::Function(function) => Some((function.name(), function.arguments().len())),
        Value::Integer(_) | Value::Name(_) => None,
    });
    let functions: IndexSet<_> =
        listed.chain(set.shapes().iter().map(|shape| (&shape.name, shape.arguments.len()))).collect();
    if functions.len() > MOST_PIECES {
        return Cow::Borrowed(set);
    }
    pieces.extend(functions.into_iter().map(|(name, arity)| {
        let arguments = (0..arity).map(|position| of(&set.arguments_at(name, arity, position)).into_owned());
        Set::applied(name.clone(), arguments.collect())
    }));
    Cow::Owned(Set::union(&pieces))
}
