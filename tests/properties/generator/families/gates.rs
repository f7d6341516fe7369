//! Gates that go down once enough of their inputs have, and that may feed one another.

use super::{Generator, atom, holds, lacks, total};
use crate::properties::language::{Head, Measure, Sentence, Term};

impl Generator {
    pub(super) fn fill_with_gates(&mut self) {
        let (gate, amount) = (self.declare_range(1, 4), self.declare_range(0, 2));
        for _ in 0..self.rng.usize(3..=8) {
            let wire = atom("feeds", [&self.some_member(gate), &self.some_member(gate), &self.some_member(amount)]);
            if self.chance(20) {
                self.state(Head::Maybe(wire), Vec::new())
            } else {
                self.derive(wire.holds(), Vec::new())
            }
        }
        for _ in 0..self.rng.usize(1..=2) {
            let (one, other) = (self.some_member(gate), self.some_member(gate));
            match self.rng.u32(..4) {
                0 => self.derive(holds("down", [&one]), Vec::new()),
                1 => self.derive(Sentence::Or(vec![holds("down", [&one]), holds("down", [&other])]), Vec::new()),
                _ => self.state(Head::Maybe(atom("down", [&one])), Vec::new()),
            }
        }
        for _ in 0..self.rng.usize(1..=2) {
            self.threshold([gate, amount]);
        }
    }

    fn threshold(&mut self, [gate, amount]: [usize; 2]) {
        let ([g], [p, w]) = (self.fresh([gate], false), self.fresh([gate, amount], true));
        let (feeds, down) = (holds("feeds", [&g, &p, &w]), atom("down", [&p]));
        let number = match self.chance(50) {
            true => total(Measure::Count(down), &[&p, &w], vec![feeds]),
            false => total(Measure::Sum(w.clone()), &[&p, &w], vec![feeds, down.holds()]),
        };
        let needed = if self.chance(20) { g.clone() } else { Term::integer(self.pick(&[0, 1, 1, 1, 2, 2, 3])) };
        let mut body = vec![Sentence::compared(number, self.pick(&[">=", ">=", ">"]), needed)];
        body.extend(self.chance(20).then(|| lacks("down", [&self.some_member(gate)])));
        match self.rng.u32(..10) {
            0 => self.state(Head::Maybe(atom("down", [&g])), body),
            1 => self.derive(Sentence::Or(vec![holds("down", [&g]), holds("down", [&Term::integer(1)])]), body),
            _ => self.derive(holds("down", [&g]), body),
        }
    }
}
