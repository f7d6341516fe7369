//! Values and types.

use std::collections::BTreeSet;

use super::Generator;
use crate::properties::language::{Date, Orders, Type, Value};
use crate::properties::oracle::LARGEST;

/// By code point they fall before, among and after the bare names.
const QUOTED: [&str; 10] = ["B", "c d", "HAZ-1", "é", "a\"b\\", "", "not", "12", "zed!", "x\ny"];
const LEVELS: [&str; 5] = ["low", "Mid", "high", "c", "at most"];
const DATES: [&str; 8] =
    ["2023-02-28", "2023-12-31", "2024-01-31", "2024-02-28", "2024-02-29", "2024-03-01", "2024-03-31", "2025-02-28"];

fn listing(members: &[Value], separator: &str) -> (String, BTreeSet<Value>) {
    let written: Vec<_> = members.iter().map(Value::to_string).collect();
    (format!("{{{}}}", written.join(separator)), members.iter().cloned().collect())
}

impl Generator {
    pub(super) fn declare(&mut self, (expression, members): (String, BTreeSet<Value>)) -> usize {
        let number = self.program.types.len();
        self.program.types.push(Type { name: format!("t{number}"), expression, members });
        number
    }

    pub(super) fn declare_range(&mut self, low: i64, high: i64) -> usize {
        self.declare((format!("{{{low}..{high}}}"), (low..=high).map(Value::Integer).collect()))
    }

    pub(super) fn declare_listing(&mut self, members: &[Value]) -> usize {
        self.declare(listing(members, ", "))
    }

    pub(super) fn declare_any(&mut self) {
        let set = std::iter::repeat_with(|| self.set(2)).find(|(_, members)| members.len() <= 4).unwrap();
        self.declare(set);
    }

    /// An ordered type, dates, names or weights.
    pub(super) fn declare_addition(&mut self) {
        let count = self.rng.usize(2..=3);
        let set = match self.rng.u32(..10) {
            0..3 => {
                let mut positions = self.rng.choose_multiple(0..LEVELS.len(), count);
                positions.sort_unstable();
                let chain: Vec<_> = positions.into_iter().map(|position| Value::name(LEVELS[position])).collect();
                self.program.orders =
                    Orders([&self.program.orders.0[..], std::slice::from_ref(&chain)].concat().into());
                listing(&chain, " < ")
            }
            3 => {
                let first = Date::of(&self.date()).unwrap();
                let days: Vec<_> = (0..count as i64).map(|later| first.shifted(later, "days").value()).collect();
                (format!("{{{}..{}}}", days[0], days[count - 1]), days.into_iter().collect())
            }
            4..6 => listing(&Vec::from_iter((0..count).map(|_| self.date())), ", "),
            6..8 => listing(&Vec::from_iter((0..count).map(|_| self.name())), ", "),
            _ => listing(&Vec::from_iter((0..count).map(|_| Value::Integer(self.weight()))), ", "),
        };
        self.declare(set);
    }

    /// `integer`, `text` or `date`.
    pub(super) fn unlisted(&mut self, name: &str) -> usize {
        if let Some(known) = self.program.types.iter().position(|known| known.name == name) {
            return known;
        }
        let sample = |_| match name {
            "integer" => Value::Integer(self.weight()),
            "date" => self.date(),
            _ => self.name(),
        };
        let members = (0..3).map(sample).collect();
        self.program.types.push(Type { name: name.to_owned(), expression: String::new(), members });
        self.program.types.len() - 1
    }

    pub(super) fn date(&mut self) -> Value {
        Value::name(self.pick(&DATES))
    }

    pub(super) fn name(&mut self) -> Value {
        let names: &[&str] = if self.adding > 0 && self.chance(45) { &QUOTED } else { &["c", "d", "zed"] };
        Value::name(self.pick(names))
    }

    pub(super) fn weight(&mut self) -> i64 {
        if self.chance(70) { self.number() } else { self.rng.i64(-5..=9) }
    }

    pub(super) fn member(&mut self, of_type: usize) -> Option<Value> {
        self.rng.choice(&self.program.types[of_type].members).cloned()
    }

    pub(super) fn number(&mut self) -> i64 {
        if self.extreme && self.chance(50) {
            self.pick(&[LARGEST, LARGEST - 1, -LARGEST, 1 - LARGEST, 2_000_000_000, -2_000_000_000, 1 << 30, 46_341])
        } else {
            self.pick(&[-2, -1, 0, 0, 1, 1, 1, 2, 2, 2, 3])
        }
    }

    fn any_value(&mut self) -> Value {
        match self.rng.u32(..10) {
            0..6 => Value::Integer(self.number()),
            6..9 => self.name(),
            _ => Value::Symbol("f".into(), vec![Value::Integer(self.number())]),
        }
    }

    pub(super) fn value(&mut self) -> Value {
        let members: Vec<_> = self.program.types.iter().flat_map(|declared| &declared.members).cloned().collect();
        if members.is_empty() || self.chance(15) { self.any_value() } else { self.pick(&members) }
    }

    fn set(&mut self, depth: u32) -> (String, BTreeSet<Value>) {
        let earlier = (!self.program.types.is_empty()).then(|| self.pick(&self.program.types.clone()));
        match (self.rng.u32(..100), earlier) {
            (0..25, _) if depth > 0 => {
                let ((left, ones), (right, others)) = (self.set(depth - 1), self.set(depth - 1));
                let operator = self.pick(&["+", "+", "+", "*", "\\", "/"]);
                let members = match operator {
                    "+" => &ones | &others,
                    "*" => &ones & &others,
                    _ => &ones - &others,
                };
                (format!("(({left}) {operator} ({right}))"), members)
            }
            (25..35, Some(earlier)) => (earlier.name, earlier.members),
            (35..50, Some(earlier)) => self.builder(&earlier),
            (50..52, _) => (self.pick(&["{}", "{3..1}"]).to_owned(), BTreeSet::new()),
            (52..72, _) => {
                let members: Vec<_> = (0..self.rng.usize(1..=3)).map(|_| self.any_value()).collect();
                listing(&members, ", ")
            }
            (72..76, _) => ("{0..k}".to_owned(), (0..=self.program.constant).map(Value::Integer).collect()),
            _ => {
                let low = self.number().min(LARGEST - 1);
                let high = (low + self.pick(&[0, 1, 1, 1, 2, 2, 3])).min(LARGEST);
                (format!("{{{low}..{high}}}"), (low..=high).map(Value::Integer).collect())
            }
        }
    }

    fn builder(&mut self, from: &Type) -> (String, BTreeSet<Value>) {
        let members = || from.members.iter().cloned();
        let integers: Vec<_> = members()
            .filter_map(|member| if let Value::Integer(number) = member { Some(number) } else { None })
            .collect();
        let computed =
            |compute: fn(i64) -> i64| integers.iter().map(|&number| Value::Integer(compute(number))).collect();
        let choices = if integers.is_empty() || self.extreme { 3 } else { 7 };
        let (term, members) = match self.rng.u32(..choices) {
            0 => ("f(V)", members().map(|member| Value::Symbol("f".into(), vec![member])).collect()),
            1 => ("g(V, V)", members().map(|member| Value::Symbol("g".into(), vec![member.clone(), member])).collect()),
            2 => {
                let pairs = members()
                    .flat_map(|one| members().map(move |other| Value::Symbol("g".into(), vec![one.clone(), other])));
                return (format!("g(V, W) where V in {0}, W in {0}", from.name), pairs.collect());
            }
            3 => ("1 + V", computed(|number| 1 + number)),
            4 => ("V * 2", computed(|number| number * 2)),
            5 => ("V / 2", computed(|number| number / 2)),
            _ => ("1 - V", computed(|number| 1 - number)),
        };
        (format!("{term} where V in {}", from.name), members)
    }
}
