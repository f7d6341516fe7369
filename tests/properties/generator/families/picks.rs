//! Tasks that each pick a time, under conditions on pairs of them, and at a cost.

use super::{Generator, RELATIONS, atom, holds, lacks, operation, total};
use crate::properties::language::{Head, Measure, Sentence, Term, Typing, Value};

impl Generator {
    pub(super) fn fill_with_picks(&mut self) {
        let count = self.rng.i64(2..=3);
        let task = self.declare_range(1, count);
        let time = match self.rng.i64(-2..=3) {
            2.. => self.declare_listing(
                &[-1, 1, 2, 5][..6 - count as usize].iter().map(|&n| Value::Integer(n)).collect::<Vec<_>>(),
            ),
            low => self.declare_range(low, low + 5 - count),
        };
        for number in 1..=count {
            let length = self.some_member(task);
            self.derive(holds("takes", [&Term::integer(number), &length]), Vec::new());
        }
        if self.chance(40) {
            self.state(Head::Maybe(atom("a", [])), Vec::new());
        }
        let [x, t] = self.fresh([task, time], false);
        let narrowed = self.chance(25).then(|| Sentence::compared(x.clone(), "!=", t.clone()));
        self.state(Head::Maybe(atom("at", [&x, &t])), Vec::from_iter(narrowed));
        match self.rng.u32(..10) {
            0..2 => self.no_two_alike([task, time]),
            2..9 => {
                let ([x], [t]) = (self.fresh([task], false), self.fresh([time], true));
                self.variables[0].typing = Typing::ForEvery;
                let (relation, most) = self.pick(&[("=", 1), ("=", 1), ("=", 1), ("<=", 1), ("<", 2), ("<=", 2)]);
                let number = total(Measure::Count(atom("at", [&x, &t])), &[&t], Vec::new());
                let condition = if self.chance(10) { vec![holds("a", [])] } else { Vec::new() };
                self.state(
                    Head::Require(Sentence::compared(number, relation, Term::integer(most)).scoped(), false),
                    condition,
                );
            }
            _ => {}
        }
        for _ in 0..self.rng.usize(1..=2) {
            if self.chance(25) { self.no_two_alike([task, time]) } else { self.difference([task, time]) }
        }
        for _ in 0..self.pick(&[0, 1, 1, 2]) {
            self.cost([task, time]);
        }
    }

    /// The body rules out a model, or derives an atom.
    fn conclude(&mut self, key: &Term, mut body: Vec<Sentence>) {
        match self.rng.u32(..10) {
            0 => self.derive(holds("b", []), body),
            1 | 2 => self.derive(holds("late", [key]), body),
            3..6 => {
                let last = body.remove(self.rng.usize(..body.len()));
                self.state(Head::Require(Sentence::Not(Box::new(last.scoped())).scoped(), true), body);
            }
            _ => {
                let Sentence::Atom { atom, .. } = body.remove(0) else { unreachable!("an atom comes first") };
                self.derive(Sentence::Atom { negated: true, atom }, body);
            }
        }
    }

    fn no_two_alike(&mut self, [task, time]: [usize; 2]) {
        let is_by_task = self.chance(60);
        let [key, one, other] = self.fresh(if is_by_task { [task, time, time] } else { [time, task, task] }, false);
        let at = |value: &Term| holds("at", if is_by_task { [&key, value] } else { [value, &key] });
        let relation = self.pick(&["!=", "!=", "<", "<", ">", "<="]);
        let mut body = vec![at(&one), at(&other), Sentence::compared(one.clone(), relation, other.clone())];
        let limit = self.small();
        for value in [&one, &other].into_iter().take(self.pick(&[0, 0, 0, 1, 2, 2])) {
            body.push(Sentence::compared(value.clone(), "!=", limit.clone()));
        }
        body.extend(self.chance(15).then(|| lacks("a", [])));
        let key = if self.chance(10) { &one } else { &key };
        self.conclude(key, body);
    }

    fn difference(&mut self, [task, time]: [usize; 2]) {
        let first = if self.chance(20) { "ends" } else { "at" };
        if first == "ends" {
            let [x, t] = self.fresh([task, time], false);
            let end = operation(&t, self.pick(&['+', '+', '-', '/']), &x);
            self.derive(holds("ends", [&x, &end]), vec![holds("at", [&x, &t])]);
        }
        let [s, t] = self.fresh([time, time], false);
        let are_named = self.chance(40);
        let [x, y] = if are_named { [(); 2].map(|()| self.some_member(task)) } else { self.fresh([task, task], false) };
        let mut body = vec![holds(first, [&x, &s]), holds("at", [&y, &t])];
        body.extend(
            (!are_named && self.chance(90)).then(|| Sentence::compared(x.clone(), self.pick(&["<", "!="]), y.clone())),
        );
        let gap = if self.chance(40) {
            let [length] = self.fresh([task], false);
            body.push(holds("takes", [&x, &length]));
            length
        } else {
            self.small()
        };
        let apart = |generator: &mut Self, one: &Term, other: &Term| {
            let (left, right) = match generator.rng.u32(..12) {
                0 => (one.clone(), other.clone()),
                1 | 2 => (operation(one, '-', other), gap.clone()),
                3 => (one.clone(), operation(other, '-', &gap)),
                4 => (operation(one, '+', other), gap.clone()),
                _ => (operation(one, '+', &gap), other.clone()),
            };
            Sentence::compared(left, generator.pick(&RELATIONS), right)
        };
        let both = vec![apart(self, &s, &t), apart(self, &t, &s)];
        let test = match self.rng.u32(..10) {
            0..3 => Sentence::Or(both),
            3 => Sentence::And(both),
            _ => both[0].clone(),
        };
        body.extend(self.chance(20).then(|| Sentence::compared(s.clone(), self.pick(&RELATIONS), self.small())));
        body.extend(self.chance(15).then(|| holds("a", [])));
        if self.chance(50) {
            self.state(Head::Require(test.scoped(), true), body);
        } else {
            body.push(test);
            self.conclude(&x, body);
        }
    }

    fn cost(&mut self, [task, time]: [usize; 2]) {
        let kind = self.rng.u32(..10);
        let (name, of_type) = if kind < 3 { ("load", self.declare_range(0, 3)) } else { ("at", time) };
        if kind < 3 {
            let ([t], [x]) = (self.fresh([time], false), self.fresh([task], true));
            let number = total(Measure::Count(atom("at", [&x, &t])), &[&x], Vec::new());
            self.derive(holds("load", [&t, &number]), Vec::new());
        }
        let [key, value] = self.fresh([if kind < 3 { time } else { task }, of_type], true);
        let term = match self.rng.u32(..5) {
            0 => operation(&value, '*', &value),
            1 => operation(&value, '*', &key),
            2 => operation(&value, '-', &key),
            _ => value.clone(),
        };
        let measure = match kind {
            0 | 1 | 3..7 => Measure::Sum(term),
            _ => Measure::Extreme(self.pick(&["min", "max"]), term, self.chance(30).then(|| self.small())),
        };
        let word = self.pick(&["minimize", "maximize"]);
        self.state(
            Head::Objective(word, total(measure, &[&key, &value], vec![holds(name, [&key, &value])])),
            Vec::new(),
        );
    }
}
