//! A program without variables. Nothing in it is shaped for a solver: its sums are wide, and its differences whole.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::rules::{Lit, Rules};
use crate::program::{Relation, Table};
use crate::source::Span;

#[derive(Default)]
pub struct Program {
    /// By predicate.
    pub atoms: Vec<Possible>,
    pub rules: Rules,
    /// Each statement that rules came from, with how many rules stand before its own.
    pub origins: Vec<(usize, Span)>,
    /// The atoms of each recursive stratum. No other atom is on a loop.
    pub recursive: Vec<RangeInclusive<Lit>>,
    pub integers: Vec<Integer>,
    pub differences: Vec<Difference>,
    /// For each literal that gives a total one value, two that bracket it: one always holds, and both just there.
    pub brackets: FxHashMap<Lit, [Lit; 2]>,
    /// From the one that weighs most.
    pub objectives: Vec<Objective>,
}

/// At least the atoms of one predicate that some model holds.
pub struct Possible {
    pub rows: Table,
    /// For each row, its atom or [`super::TRUE`].
    pub literals: Vec<Lit>,
}

/// An integer variable: its values in order, each with the literal that gives it. Only constraints keep it from having
/// none, or several.
pub type Integer = Vec<(i64, Lit)>;

/// The atom holds just where the two variables have values among their own, of which the first minus the second is
/// among `between`. The atom has no rule, and is on no loop.
pub struct Difference {
    pub atom: Lit,
    pub integers: [usize; 2],
    pub own: [Values; 2],
    pub between: Values,
    pub origin: Span,
}

/// The integers from one to another, but for some.
#[derive(Clone, PartialEq, Eq)]
pub struct Values {
    pub low: i64,
    pub high: i64,
    pub except: Vec<i64>,
}

impl Values {
    pub const ALL: Self = Self { low: i64::MIN / 2, high: i64::MAX / 2, except: Vec::new() };

    /// Keeps those that stand in this relation to the number.
    pub fn limit(&mut self, relation: Relation, number: i64) {
        match relation {
            Relation::Unequal => self.except.push(number),
            Relation::Equal => (self.low, self.high) = (self.low.max(number), self.high.min(number)),
            Relation::Less => self.high = self.high.min(number - 1),
            Relation::AtMost => self.high = self.high.min(number),
            Relation::Greater => self.low = self.low.max(number + 1),
            Relation::AtLeast => self.low = self.low.max(number),
        }
    }

    pub fn contains(&self, value: i64) -> bool {
        (self.low..=self.high).contains(&value) && !self.except.contains(&value)
    }
}

/// Its value is the constant plus the weights of the true literals.
pub struct Objective {
    pub maximizes: bool,
    pub constant: i64,
    pub terms: Vec<(Lit, i64)>,
    pub origin: Span,
}

impl Program {
    /// The least and the greatest that the first variable minus the second can be.
    pub fn range(&self, integers: [usize; 2]) -> (i64, i64) {
        let [one, other] = integers.map(|number| &self.integers[number]).map(|own| (own[0].0, own[own.len() - 1].0));
        (one.0 - other.1, one.1 - other.0)
    }
}
