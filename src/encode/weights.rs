//! Weighted rules within the solver's 32 bits.

use crate::ground::{Lit, Rule, Rules, Terms};

/// What the weights of one rule may add up to. The solver adds to that.
const HEAVIEST: i64 = i32::MAX as i64 - 2;

/// Adds rules by which the head holds where the weights of the true literals add up to the bound.
///
/// Weights that are too heavy together are halved, and a carry stands for each two odd ones.
pub fn at_least(head: Lit, mut bound: i64, terms: &Terms, rules: &mut Rules) {
    let mut terms = terms.clone();
    if bound <= 0 {
        return rules.imply(head, &[]);
    }
    while terms.iter().map(|term| term.1).sum::<i64>() >= bound {
        let unit = terms.iter().fold(0, |unit, term| greatest_common_divisor(unit, term.1.min(bound)));
        if unit > 1 || terms.iter().any(|term| term.1 > bound) {
            terms = terms.iter().map(|&(literal, weight)| (literal, weight.min(bound) / unit)).collect();
            bound = (bound + unit - 1) / unit;
        }
        if terms.iter().map(|term| term.1).sum::<i64>() <= HEAVIEST {
            return rules.add(Rule::Weighted { head, bound, terms: &terms });
        }
        let odd: Terms = terms.iter().filter(|term| term.1 % 2 == 1).map(|term| (term.0, 1)).collect();
        let mut halves: Vec<_> = terms.iter().filter(|term| term.1 > 1).map(|term| (term.0, term.1 / 2)).collect();
        for count in (2 - bound % 2..=odd.len() as i64).step_by(2) {
            let carry = rules.atom();
            rules.add(Rule::Weighted { head: carry, bound: count, terms: &odd });
            halves.push((carry, 1));
        }
        (terms, bound) = (halves.into(), (bound + 1) / 2);
    }
}

fn greatest_common_divisor(one: i64, other: i64) -> i64 {
    if other == 0 { one } else { greatest_common_divisor(other, one % other) }
}
