//! Best colourings. Nothing tells the colours apart, or just one thing does.

use super::{Generator, atom, holds, lacks, total};
use crate::properties::language::{Head, Measure, Sentence, Term, Typing};

impl Generator {
    pub(super) fn fill_with_colours(&mut self) {
        let count = self.rng.i64(2..=3);
        let (node, colour) = (self.declare_range(1, 5 - count), self.declare_range(1, count));
        for _ in 0..self.rng.usize(1..=3) {
            let edge = holds("e", [&self.some_member(node), &self.some_member(node)]);
            self.derive(edge, Vec::new());
        }
        let [n, c] = self.fresh([node, colour], false);
        self.state(Head::Maybe(atom("paint", [&n, &c])), Vec::new());
        let ([n], [c]) = (self.fresh([node], false), self.fresh([colour], true));
        self.variables[0].typing = Typing::ForEvery;
        let number = total(Measure::Count(atom("paint", [&n, &c])), &[&c], Vec::new());
        let relation = self.pick(&["=", "=", ">=", "<="]);
        self.state(Head::Require(Sentence::compared(number, relation, Term::integer(1)).scoped(), false), Vec::new());
        let [m, n, c] = self.fresh([node, node, colour], false);
        let body = vec![holds("paint", [&m, &c]), holds("e", [&m, &n]), Sentence::compared(m.clone(), "!=", n.clone())];
        self.derive(lacks("paint", [&n, &c]), body);
        let [n, c] = self.fresh([node, colour], false);
        self.derive(holds("used", [&c]), vec![holds("paint", [&n, &c])]);
        if self.chance(60) {
            self.tell_apart([node, colour]);
        }
        let ([c], word) = (self.fresh([colour], true), self.pick(&["minimize", "minimize", "maximize"]));
        let cost = match self.chance(85) {
            true => total(Measure::Count(atom("used", [&c])), &[&c], Vec::new()),
            false => total(Measure::Sum(c.clone()), &[&c], vec![holds("used", [&c])]),
        };
        self.state(Head::Objective(word, cost), Vec::new());
    }

    /// Or only seems to.
    fn tell_apart(&mut self, [node, colour]: [usize; 2]) {
        let (first, member) = (Term::integer(1), self.some_member(colour));
        match self.rng.u32(..6) {
            0 => self.derive(lacks("used", [&member]), Vec::new()),
            1 => {
                let [n] = self.fresh([node], false);
                self.derive(lacks("paint", [&n, &n]), Vec::new());
            }
            2 => {
                let [n, c] = self.fresh([node, colour], false);
                self.derive(lacks("paint", [&n, &c]), vec![holds("e", [&n, &c])]);
            }
            kind => {
                let [c, d] = self.fresh([colour, colour], false);
                let apart = Sentence::compared(c.clone(), self.pick(&["!=", "!=", "=", "<", ">"]), d.clone());
                let head = if kind == 3 { holds("mixes", [&c, &d]) } else { lacks("paint", [&Term::integer(2), &d]) };
                self.derive(head, vec![holds("paint", [&first, &c]), apart]);
            }
        }
    }
}
