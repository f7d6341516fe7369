//! Looks for values of some variables that have a property, by halving their ranges and
//! discarding the halves that interval arithmetic rules out.

use rustc_hash::FxHashMap;

use super::bounds::Bounds;
use super::{Order, Set, VariableId};
use crate::value::Value;

/// Members other than integers that are tried for one variable.
const SYMBOLS_TRIED: usize = 2000;

pub type Witness = Vec<(VariableId, Value)>;

pub enum Outcome {
    Found(Witness),
    Absent,
    /// The search ran out of steps.
    Unknown,
}

#[derive(Clone)]
enum Region {
    Whole,
    /// The members between two members.
    Integers(i32, i32),
    Exactly(Value),
}

/// A region for each variable.
pub struct Cell<'a> {
    search: &'a Search<'a>,
    regions: Vec<Region>,
}

pub struct Search<'a> {
    order: &'a Order,
    variables: Vec<(VariableId, &'a Set)>,
    positions: FxHashMap<VariableId, usize>,
}

impl Cell<'_> {
    pub fn order(&self) -> &Order {
        self.search.order
    }

    /// For a variable outside the search, anything.
    pub fn bounds(&self, variable: VariableId) -> Bounds {
        let Some(&position) = self.search.positions.get(&variable) else {
            return Bounds { names: true, functions: true, ..Bounds::WRAPPED };
        };
        match &self.regions[position] {
            Region::Whole => self.search.variables[position].1.bounds(),
            Region::Integers(low, high) => Bounds::between(*low, *high),
            Region::Exactly(value) => Bounds::of(value),
        }
    }

    /// The variable's value, if the cell leaves it only one.
    pub fn value(&self, variable: VariableId) -> Option<&Value> {
        match &self.regions[*self.search.positions.get(&variable)?] {
            Region::Exactly(value) => Some(value),
            Region::Whole | Region::Integers(..) => None,
        }
    }
}

impl<'a> Search<'a> {
    pub fn new(order: &'a Order, variables: impl IntoIterator<Item = (VariableId, &'a Set)>) -> Self {
        let variables: Vec<_> = variables.into_iter().collect();
        let positions = variables.iter().enumerate().map(|(position, (variable, _))| (*variable, position)).collect();
        Self { order, variables, positions }
    }

    /// `possible` must be true of every cell that holds a witness, and exact on a cell of single values.
    pub fn run(&self, steps: usize, possible: impl Fn(&Cell<'_>) -> bool) -> Outcome {
        if self.variables.iter().any(|(_, set)| set.is_empty()) {
            return Outcome::Absent;
        }
        let mut pending = vec![vec![Region::Whole; self.variables.len()]];
        let mut exhaustive = true;
        for _ in 0..steps.div_ceil(self.variables.len().max(1)) {
            let Some(regions) = pending.pop() else {
                return if exhaustive { Outcome::Absent } else { Outcome::Unknown };
            };
            let cell = Cell { search: self, regions };
            if !possible(&cell) {
                continue;
            }
            if let Some(corner) = [false, true].into_iter().filter_map(|high| self.corner(&cell, high)).find(&possible)
            {
                let value = |&(variable, _): &(VariableId, &Set)| Some((variable, corner.value(variable)?.clone()));
                return Outcome::Found(self.variables.iter().filter_map(value).collect());
            }
            let width = |position: &usize| match cell.regions[*position] {
                Region::Whole => u64::MAX,
                Region::Integers(low, high) => u64::from(high.abs_diff(low)),
                Region::Exactly(_) => 0,
            };
            let Some(widest) = (0..cell.regions.len()).max_by_key(width) else { continue };
            for part in split(&cell.regions[widest], self.variables[widest].1, &mut exhaustive) {
                let mut regions = cell.regions.clone();
                regions[widest] = part;
                pending.push(regions);
            }
        }
        Outcome::Unknown
    }

    fn corner(&self, cell: &Cell<'_>, high: bool) -> Option<Cell<'_>> {
        let end = |(low_end, high_end): (i32, i32)| Value::Integer(if high { high_end } else { low_end });
        let regions = cell.regions.iter().zip(&self.variables).map(|(region, (_, set))| match region {
            Region::Whole => set.bounds().integers.map(end).or_else(|| set.iter().next()).map(Region::Exactly),
            Region::Integers(low, high) => Some(Region::Exactly(end((*low, *high)))),
            Region::Exactly(_) => Some(region.clone()),
        });
        Some(Cell { search: self, regions: regions.collect::<Option<_>>()? })
    }
}

fn split(region: &Region, set: &Set, exhaustive: &mut bool) -> Vec<Region> {
    let between = |(low, high): (i32, i32)| {
        if low == high { Region::Exactly(Value::Integer(low)) } else { Region::Integers(low, high) }
    };
    match *region {
        Region::Whole => {
            let mut symbols = set.non_integers();
            let mut parts: Vec<Region> = symbols.by_ref().take(SYMBOLS_TRIED).map(Region::Exactly).collect();
            *exhaustive &= symbols.next().is_none() && set.unlisted().is_empty();
            parts.extend(set.bounds().integers.map(between));
            parts
        }
        Region::Integers(low, high) => {
            let middle = low.saturating_add_unsigned(high.abs_diff(low) / 2);
            let upper = set.first_from(middle + 1).map(|first| (first, high));
            upper.into_iter().chain(set.last_up_to(middle).map(|last| (low, last))).map(between).collect()
        }
        Region::Exactly(_) => Vec::new(),
    }
}
