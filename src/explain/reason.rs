//! The kinds of step.

use std::fmt;

/// What kind of step this is. `Display` gives the word that JSON uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// The atom is stated.
    Fact,
    /// A rule derives the atom from the steps below.
    Rule,
    /// The model chose the atom, under `maybe` or among the alternatives of a head.
    Choice,
    /// The atom is not in the model.
    Absent,
    /// The atom is in the model. It is only tested under two `not`s, or has its proof further up.
    Present,
    /// A comparison of values.
    Comparison,
    /// A literal that is false because a term in it is undefined.
    Undefined,
    /// An `every`, over its members or over those that break it.
    Every,
    /// An `or` or a `some` that nothing meets.
    Alternatives,
    /// The steps below are for these values.
    Case,
    /// An atom that no rule gives.
    Underived,
    /// One of several rules that could give the atom above.
    Attempt,
    /// No fact states the atom, and no rule covers it.
    Missing,
    /// A `not` that fails, over the proof of its atom.
    Blocked,
    /// An atom that needs itself.
    Cycle,
    /// An instance of a constraint that is part of a clash.
    Constraint,
    /// A rule that is to blame where no constraint is.
    Loop,
    /// Something that was left out to keep the explanation short.
    Omitted,
    /// A count, sum, `min` or `max`, over the rows that make it up.
    Total,
    /// An atom that only worse models hold, or an objective with the value that it has there.
    Cost,
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&format!("{self:?}").to_lowercase())
    }
}
