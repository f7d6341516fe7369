//! `shift`: shifting, after Ben-Eliyahu and Dechter. A disjunction becomes normal rules, on which the solver is faster.
//!
//! Sound where it is head-cycle-free: no two of its alternatives share a positive loop. It always pays.
//!
//! `a ; b :- c.` becomes `a :- not b, c. b :- not a, c.`

use super::Encoder;
use crate::analysis::loops::FEW_ALTERNATIVES;
use crate::ground::{FALSE, Lit, Rule};
use crate::record::Method;

impl Encoder<'_> {
    pub(super) fn shift(&mut self, head: &[Lit], body: &[Lit]) {
        self.record.note(Method::Shift);
        let without = |kept: Lit| -> Vec<_> {
            head.iter().filter(|&&other| other != kept).map(|other| -other).chain(body.iter().copied()).collect()
        };
        if head.len() <= FEW_ALTERNATIVES {
            return head.iter().for_each(|&atom| self.rules.imply(atom, &without(atom)));
        }
        let several = self.rules.atom();
        self.rules.add(Rule::Weighted {
            head: several,
            bound: 2,
            terms: &head.iter().map(|&atom| (atom, 1)).collect(),
        });
        self.rules.add(Rule::Choice { head, body: &[body, &[-several]].concat() });
        self.rules.imply(FALSE, &without(FALSE));
    }
}
