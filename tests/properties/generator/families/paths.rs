//! Paths in a graph, of which only some are asked about.

use super::{Generator, RELATIONS, atom, holds, lacks, operation, total};
use crate::properties::language::{Head, Measure, Sentence, Term};

impl Generator {
    pub(super) fn fill_with_paths(&mut self) {
        let (node, few) = (self.declare_range(1, 4), self.declare_range(1, 3));
        let usual = self.pick(&[node, few, few]);
        let nodes =
            |generator: &mut Self| [(); 3].map(|()| if generator.chance(5) { node + few - usual } else { usual });
        let is_open = self.chance(50);
        for _ in 0..self.rng.usize(2..=5) {
            let edge = atom("e", [&self.some_member(usual), &self.some_member(node)]);
            if is_open && self.chance(60) {
                self.state(Head::Maybe(edge), Vec::new())
            } else {
                self.derive(edge.holds(), Vec::new())
            }
        }
        for _ in 0..self.rng.usize(1..=2) {
            let start = holds("start", [&self.some_member(usual)]);
            self.derive(start, Vec::new());
        }
        let [x, y] = self.fresh([usual, usual], false);
        self.derive(holds("path", [&x, &y]), vec![holds("e", [&x, &y])]);
        for _ in 0..self.pick(&[0, 1, 1, 1, 1, 2]) {
            let types = nodes(self);
            let [x, y, z] = self.fresh(types, false);
            let (first, second) = self.pick(&[("path", "path"), ("path", "path"), ("e", "path"), ("path", "e")]);
            let mut body =
                vec![holds(first, [&x, &y]), holds(second, if self.chance(10) { [&z, &y] } else { [&y, &z] })];
            match self.rng.u32(..12) {
                0 => body.push(Sentence::compared(x.clone(), "!=", z.clone())),
                1 => body.push(lacks("start", [&y])),
                _ => {}
            }
            let head = if self.chance(7) {
                holds("path", [&operation(&x, '+', &Term::integer(1)), &z])
            } else {
                holds("path", [&x, &z])
            };
            self.derive(head, body);
        }
        for _ in 0..self.rng.usize(1..=2) {
            self.ask_for_paths(usual);
        }
    }

    fn ask_for_paths(&mut self, node: usize) {
        let (kind, is_backwards) = (self.rng.u32(..10), self.chance(50));
        let from = if self.chance(40) { self.some_member(node) } else { self.fresh([node], false)[0].clone() };
        let [to] = self.fresh([node], kind < 2);
        let path = atom("path", if is_backwards { [&to, &from] } else { [&from, &to] });
        let mut body = if matches!(from, Term::Value(_)) { Vec::new() } else { vec![holds("start", [&from])] };
        body.push(match kind {
            0 | 1 => Sentence::compared(
                total(Measure::Count(path), &[&to], Vec::new()),
                self.pick(&RELATIONS),
                Term::integer(2),
            ),
            _ => Sentence::Atom { negated: kind < 4, atom: path },
        });
        let head = if kind == 9 { lacks("start", [&to]) } else { holds("found", [if kind < 2 { &from } else { &to }]) };
        self.derive(head, body);
    }
}
