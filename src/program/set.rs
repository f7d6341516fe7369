//! Sets of values that need not be listed.

use super::bounds::Bounds;
use super::unlisted::Unlisted;
use crate::limits::MAX_INTEGER;
use crate::value::{Extent, Name, Value};

/// A shape with no more members than this is kept as a list.
const SMALL_SHAPE: u64 = 32;
/// Removing single members from a shape lists it up to this size, and cuts it into pieces above.
const LISTABLE_SHAPE: u64 = 200_000;

/// No value is held twice, so sizes add up.
#[derive(Clone, Debug, Default)]
pub struct Set {
    /// Sorted, with gaps between them.
    ranges: Vec<(i32, i32)>,
    /// Names and functional terms, sorted.
    symbols: Vec<Value>,
    shapes: Vec<Shape>,
    unlisted: Unlisted,
}

/// All functional terms with one name whose arguments come from these sets, none of them empty.
#[derive(Clone, Debug)]
pub struct Shape {
    pub name: Name,
    pub arguments: Vec<Set>,
}

impl Set {
    pub fn range(low: i32, high: i32) -> Self {
        Self { ranges: if low <= high { vec![(low, high)] } else { Vec::new() }, ..Self::default() }
    }

    pub fn all_integers() -> Self {
        Self::range(-MAX_INTEGER, MAX_INTEGER)
    }

    pub fn all_names() -> Self {
        Self { unlisted: Unlisted { dates: true, words: true, ..Unlisted::default() }, ..Self::default() }
    }

    pub fn all_dates() -> Self {
        Self { unlisted: Unlisted { dates: true, ..Unlisted::default() }, ..Self::default() }
    }

    pub fn of(values: impl IntoIterator<Item = Value>) -> Self {
        let mut set = Self::default();
        for value in values {
            match (value, set.ranges.last_mut()) {
                (Value::Integer(number), Some(last)) if (last.0..=last.1.saturating_add(1)).contains(&number) => {
                    last.1 = last.1.max(number);
                }
                (Value::Integer(number), _) => set.ranges.push((number, number)),
                (symbol, _) => set.symbols.push(symbol),
            }
        }
        set.tidied()
    }

    pub fn applied(name: Name, arguments: Vec<Set>) -> Self {
        let shape = Shape { name, arguments };
        match shape.len() {
            0 => Self::default(),
            1..=SMALL_SHAPE => Self::of(shape.iter()),
            _ => Self { shapes: vec![shape], ..Self::default() },
        }
    }

    fn tidied(mut self) -> Self {
        self.ranges.sort_unstable();
        self.ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        self.symbols.sort();
        self.symbols.dedup();
        self.unlisted.settle(&self.symbols, true);
        self.symbols.retain(|symbol| {
            !self.unlisted.contains(symbol) && !self.shapes.iter().any(|shape| shape.contains(symbol))
        });
        self
    }

    pub fn ranges(&self) -> &[(i32, i32)] {
        &self.ranges
    }

    pub fn symbols(&self) -> &[Value] {
        &self.symbols
    }

    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The names that [`Set::iter`] does not give.
    pub fn unlisted(&self) -> &Unlisted {
        &self.unlisted
    }

    /// How many ranges, symbols and shapes it is stored as.
    pub fn pieces(&self) -> usize {
        self.ranges.len() + self.symbols.len() + self.shapes.len() + usize::from(!self.unlisted.is_empty())
    }

    pub fn is_empty(&self) -> bool {
        self.pieces() == 0
    }

    /// The number of members, or `u64::MAX` if there are more.
    pub fn len(&self) -> u64 {
        if !self.unlisted.is_empty() {
            return u64::MAX;
        }
        let integers: u64 = self.ranges.iter().map(|&(low, high)| u64::from(high.abs_diff(low)) + 1).sum();
        self.shapes.iter().map(Shape::len).fold(integers + self.symbols.len() as u64, u64::saturating_add)
    }

    pub fn contains(&self, value: &Value) -> bool {
        match value {
            Value::Integer(number) => self.first_from(*number) == Some(*number),
            Value::Name(_) => self.unlisted.contains(value) || self.symbols.binary_search(value).is_ok(),
            Value::Function(_) => {
                self.symbols.binary_search(value).is_ok() || self.shapes.iter().any(|shape| shape.contains(value))
            }
        }
    }

    /// The least integer member that is at least `number`.
    pub fn first_from(&self, number: i32) -> Option<i32> {
        self.ranges.get(self.ranges.partition_point(|range| range.1 < number)).map(|range| range.0.max(number))
    }

    /// The greatest integer member that is at most `number`.
    pub fn last_up_to(&self, number: i32) -> Option<i32> {
        self.ranges[..self.ranges.partition_point(|range| range.0 <= number)].last().map(|range| range.1.min(number))
    }

    pub fn iter(&self) -> Box<dyn Iterator<Item = Value> + '_> {
        let integers = self.ranges.iter().flat_map(|&(low, high)| (low..=high).map(Value::Integer));
        Box::new(integers.chain(self.non_integers()))
    }

    pub fn non_integers(&self) -> impl Iterator<Item = Value> {
        self.symbols.iter().cloned().chain(self.shapes.iter().flat_map(Shape::iter))
    }

    pub fn bounds(&self) -> Bounds {
        Bounds {
            integers: self.ranges.first().zip(self.ranges.last()).map(|(first, last)| (first.0, last.1)),
            names: matches!(self.symbols.first(), Some(Value::Name(_))) || !self.unlisted.is_empty(),
            functions: matches!(self.symbols.last(), Some(Value::Function(_))) || !self.shapes.is_empty(),
        }
    }

    /// How large a member can be.
    pub fn extent(&self) -> Extent {
        let shapes = self.shapes.iter().map(|shape| Extent::around(shape.arguments.iter().map(Self::extent)));
        self.symbols.iter().map(Value::extent).chain(shapes).fold(Extent::LEAF, Extent::max)
    }

    pub fn union<'a>(sets: impl IntoIterator<Item = &'a Set>) -> Self {
        let mut all = Self::default();
        for set in sets {
            all.ranges.extend(&set.ranges);
            all.symbols.extend(set.symbols.iter().cloned());
            let new = Shape::all_without(set.shapes.clone(), &all.shapes);
            all.shapes.extend(new);
            all.unlisted = all.unlisted.combined(&set.unlisted, |one, other| one || other).0;
        }
        all.tidied()
    }

    pub fn intersection(&self, other: &Set) -> Self {
        let (fewer, more) = if self.pieces() <= other.pieces() { (self, other) } else { (other, self) };
        let mut ranges = Vec::new();
        for &(low, high) in &fewer.ranges {
            let overlapping = more.ranges[more.ranges.partition_point(|range| range.1 < low)..]
                .iter()
                .take_while(|range| range.0 <= high);
            ranges.extend(overlapping.map(|range| (range.0.max(low), range.1.min(high))));
        }
        let mut symbols: Vec<Value> = fewer.symbols.iter().filter(|symbol| more.contains(symbol)).cloned().collect();
        for shape in &fewer.shapes {
            symbols.extend(more.symbols.iter().filter(|symbol| shape.contains(symbol)).cloned());
        }
        let shapes =
            self.shapes.iter().flat_map(|one| other.shapes.iter().filter_map(|two| one.intersection(two))).collect();
        if !fewer.unlisted.is_empty() {
            symbols.extend(more.symbols.iter().filter(|symbol| fewer.unlisted.contains(symbol)).cloned());
        }
        let unlisted = self.unlisted.combined(&other.unlisted, |one, other| one && other).0;
        Self { ranges, symbols, shapes, unlisted }.tidied()
    }

    pub fn difference(&self, other: &Set) -> Self {
        let mut gaps = Vec::new();
        let mut next = Some(-MAX_INTEGER);
        for &(low, high) in &other.ranges {
            gaps.extend(next.filter(|&start| start < low).map(|start| (start, low - 1)));
            next = high.checked_add(1);
        }
        gaps.extend(next.map(|start| (start, MAX_INTEGER)));
        let mut rest = self.intersection(&Self { ranges: gaps, ..Self::default() });
        rest.symbols.extend(self.symbols.iter().filter(|symbol| !other.contains(symbol)).cloned());
        let (unlisted, singles) = self.unlisted.combined(&other.unlisted, |one, other| one && !other);
        rest.unlisted = unlisted;
        rest.unlisted.settle(&other.symbols, false);
        rest.symbols.extend(singles);
        for shape in Shape::all_without(self.shapes.clone(), &other.shapes) {
            let removed: Vec<Shape> =
                other.symbols.iter().filter(|symbol| shape.contains(symbol)).filter_map(Shape::only).collect();
            if !removed.is_empty() && shape.len() <= LISTABLE_SHAPE {
                rest.symbols.extend(shape.iter().filter(|member| !other.contains(member)));
            } else {
                rest.shapes.extend(Shape::all_without(vec![shape], &removed));
            }
        }
        rest.tidied()
    }

    pub fn overlaps(&self, other: &Set) -> bool {
        let (fewer, more) = if self.pieces() <= other.pieces() { (self, other) } else { (other, self) };
        fewer.ranges.iter().any(|&(low, high)| more.first_from(low).is_some_and(|first| first <= high))
            || fewer.symbols.iter().any(|symbol| more.contains(symbol))
            || ((!fewer.shapes.is_empty() || !fewer.unlisted.is_empty()) && !fewer.intersection(more).is_empty())
    }

    pub fn is_subset(&self, other: &Set) -> bool {
        std::ptr::eq(self, other) || (self.len() <= other.len() && self.difference(other).is_empty())
    }

    /// The integer members times `factor`, which is 1 or -1, plus `offset`.
    pub fn shifted(&self, factor: i64, offset: i64) -> Self {
        let limit = i64::from(MAX_INTEGER);
        let ranges = self.ranges.iter().filter_map(|&(low, high)| {
            let [one, other] = [low, high].map(|end| (i64::from(end) * factor).saturating_add(offset));
            let (low, high) = (one.min(other).max(-limit), one.max(other).min(limit));
            (low <= high).then_some((low as i32, high as i32))
        });
        Self { ranges: ranges.collect(), ..Self::default() }.tidied()
    }

    /// The values at one argument of the members that are made with this function.
    pub fn arguments_at(&self, name: &Name, arity: usize, position: usize) -> Self {
        let listed = Self::of(self.symbols.iter().filter_map(|symbol| match symbol {
            Value::Function(function) if function.name() == name && function.arguments().len() == arity => {
                Some(function.arguments()[position].clone())
            }
            Value::Integer(_) | Value::Name(_) | Value::Function(_) => None,
        }));
        let shaped =
            self.shapes.iter().filter(|shape| shape.is_made_with(name, arity)).map(|shape| &shape.arguments[position]);
        Self::union(shaped.chain([&listed]))
    }

    /// Visits every way to take one member from each set, until the visitor returns false.
    pub fn for_each_combination(sets: &[&Set], mut visit: impl FnMut(&[Value]) -> bool) {
        let mut combinations = Combinations::new(sets.to_vec());
        while combinations.advance().is_some_and(&mut visit) {}
    }
}

impl Shape {
    fn only(member: &Value) -> Option<Self> {
        let Value::Function(function) = member else { return None };
        let arguments = function.arguments().iter().map(|argument| Set::of([argument.clone()])).collect();
        Some(Self { name: function.name().clone(), arguments })
    }

    fn is_made_with(&self, name: &Name, arity: usize) -> bool {
        self.name == *name && self.arguments.len() == arity
    }

    fn len(&self) -> u64 {
        self.arguments.iter().map(Set::len).fold(1, u64::saturating_mul)
    }

    fn contains(&self, value: &Value) -> bool {
        let Value::Function(function) = value else { return false };
        self.is_made_with(function.name(), function.arguments().len())
            && self.arguments.iter().zip(function.arguments()).all(|(set, argument)| set.contains(argument))
    }

    fn iter(&self) -> impl Iterator<Item = Value> {
        let mut combinations = Combinations::new(self.arguments.iter().collect());
        std::iter::from_fn(move || Some(Value::function(self.name.clone(), combinations.advance()?.to_vec())))
    }

    fn intersection(&self, other: &Shape) -> Option<Shape> {
        if !self.is_made_with(&other.name, other.arguments.len()) {
            return None;
        }
        let shared = self
            .arguments
            .iter()
            .zip(&other.arguments)
            .map(|(one, two)| Some(one.intersection(two)).filter(|set| !set.is_empty()));
        Some(Shape { name: self.name.clone(), arguments: shared.collect::<Option<_>>()? })
    }

    /// What is left has a piece for each argument: the members that first leave `other` at that argument.
    fn without(self, other: &Shape) -> Vec<Shape> {
        let Some(shared) = self.intersection(other) else { return vec![self] };
        let piece = |position: usize| {
            let outside =
                Some(self.arguments[position].difference(&other.arguments[position])).filter(|set| !set.is_empty())?;
            let arguments = [&shared.arguments[..position], &[outside], &self.arguments[position + 1..]].concat();
            Some(Shape { name: self.name.clone(), arguments })
        };
        (0..self.arguments.len()).filter_map(piece).collect()
    }

    fn all_without(shapes: Vec<Shape>, removed: &[Shape]) -> Vec<Shape> {
        removed.iter().fold(shapes, |left, other| left.into_iter().flat_map(|shape| shape.without(other)).collect())
    }
}

/// An odometer over the members of several sets.
struct Combinations<'a> {
    sets: Vec<&'a Set>,
    wheels: Vec<Box<dyn Iterator<Item = Value> + 'a>>,
    current: Vec<Value>,
    started: bool,
}

impl<'a> Combinations<'a> {
    fn new(sets: Vec<&'a Set>) -> Self {
        Self { sets, wheels: Vec::new(), current: Vec::new(), started: false }
    }

    fn advance(&mut self) -> Option<&[Value]> {
        while self.started {
            self.current.pop();
            match self.wheels.last_mut()?.next() {
                Some(value) => {
                    self.current.push(value);
                    break;
                }
                None => drop(self.wheels.pop()),
            }
        }
        self.started = true;
        for set in &self.sets[self.wheels.len()..] {
            let mut wheel = set.iter();
            self.current.push(wheel.next()?);
            self.wheels.push(wheel);
        }
        Some(&self.current)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn random(rng: &mut fastrand::Rng, depth: u32) -> (Set, BTreeSet<Value>) {
        let range = |rng: &mut fastrand::Rng| Set::range(rng.i32(-6..2), rng.i32(-2..7));
        let pair = |x, y| Value::function(Name::new("f"), vec![Value::Integer(x), Value::Integer(y)]);
        if depth == 0 {
            let set = match rng.u8(..3) {
                0 => range(rng),
                1 => Set::applied(Name::new("f"), vec![range(rng), range(rng)]),
                _ => Set::of([
                    Value::Integer(rng.i32(-4..4)),
                    pair(rng.i32(-2..2), rng.i32(-2..2)),
                    Value::Name(Name::new("a")),
                ]),
            };
            let members = set.iter().collect();
            return (set, members);
        }
        let ((left, left_members), (right, right_members)) = (random(rng, depth - 1), random(rng, depth - 1));
        assert_eq!(left.overlaps(&right), !left_members.is_disjoint(&right_members));
        assert_eq!(left.is_subset(&right), left_members.is_subset(&right_members));
        let (set, members) = match rng.u8(..3) {
            0 => (Set::union([&left, &right]), &left_members | &right_members),
            1 => (left.intersection(&right), &left_members & &right_members),
            _ => (left.difference(&right), &left_members - &right_members),
        };
        assert_eq!(set.iter().collect::<BTreeSet<_>>(), members);
        assert_eq!(set.len(), members.len() as u64);
        assert!(left_members.union(&right_members).all(|value| set.contains(value) == members.contains(value)));
        (set, members)
    }

    #[test]
    fn operations_agree_with_listed_sets() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            random(&mut rng, 3);
        }
    }

    #[test]
    fn sets_of_all_names_combine_like_any_other() {
        let samples = ["a", "b", "2026-03-01", "2026-03-02", "2026-02-30"].map(Value::name);
        let few = Set::of([samples[0].clone(), samples[2].clone()]);
        let sets = [
            Set::all_names(),
            Set::all_dates(),
            Set::all_names().difference(&few),
            Set::all_dates().difference(&few),
            few,
        ];
        assert_eq!(samples.each_ref().map(|value| sets[3].contains(value)), [false, false, false, true, false]);
        for (one, other, value) in sets
            .iter()
            .flat_map(|one| sets.iter().map(move |other| (one, other)))
            .flat_map(|(one, other)| samples.iter().map(move |value| (one, other, value)))
        {
            let (left, right) = (one.contains(value), other.contains(value));
            let results = [Set::union([one, other]), one.intersection(other), one.difference(other)];
            assert_eq!(results.map(|set| set.contains(value)), [left || right, left && right, left && !right]);
        }
    }

    #[test]
    fn a_member_is_removed_from_a_shape_too_wide_to_list() {
        let wide = || Set::range(1, 1_000_000);
        let at = |x, y| Value::function(Name::new("at"), vec![Value::Integer(x), Value::Integer(y)]);
        let set = Set::applied(Name::new("at"), vec![wide(), wide()]).difference(&Set::of([at(5, 7)]));
        assert_eq!(set.len(), 999_999_999_999);
        assert!(!set.contains(&at(5, 7)) && set.contains(&at(5, 8)) && set.contains(&at(7, 7)));
    }
}
