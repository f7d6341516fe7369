//! Events with nothing between them, said through a helper.

use super::{Generator, RELATIONS, holds, lacks};
use crate::properties::language::Sentence;

impl Generator {
    pub(super) fn fill_with_gaps(&mut self) {
        let (time, early, tag) = (self.declare_range(1, 5), self.declare_range(1, 4), self.declare_range(1, 2));
        for _ in 0..self.rng.usize(2..=5) {
            let event = holds("at", [&self.some_member(time), &self.some_member(tag)]);
            self.derive(event, Vec::new());
        }
        let types = [time; 3].map(|usual| if self.chance(90) { usual } else { early });
        let [a, b, c, x, y, z] = self.fresh([types[0], types[1], types[2], tag, tag, tag], false);
        let tags = [&y, &z].map(|own| if self.chance(80) { own } else { &x });
        let mut body = vec![holds("at", [&c, &x]), holds("at", [&a, tags[0]]), holds("at", [&b, tags[1]])];
        for (left, right) in [(&a, &c), (&c, &b)] {
            let relation = if self.chance(60) { "<" } else { self.pick(&RELATIONS) };
            body.push(Sentence::compared(left.clone(), relation, right.clone()));
        }
        // Each variable has to stand somewhere.
        body.extend(
            [&y, &z]
                .into_iter()
                .zip(tags)
                .filter(|(own, used)| !std::ptr::eq(*own, *used))
                .map(|(own, _)| holds("at", [&c, own])),
        );
        self.derive(holds("apart", [&a, &b]), body);
        let [a, b, x, y] = self.fresh([time, time, tag, tag], false);
        let second = if self.chance(85) { holds("at", [&b, &y]) } else { holds("at", [&a, &y]) };
        let (from, to) = if self.chance(85) { (&a, &b) } else { (&b, &a) };
        let body = vec![
            holds("at", [&a, &x]),
            second,
            lacks("apart", [from, to]),
            Sentence::compared(a.clone(), "<", b.clone()),
        ];
        self.derive(holds("next", [&a, &b]), body);
    }
}
