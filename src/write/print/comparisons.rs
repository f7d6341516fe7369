//! Whether a rule's comparisons may be written plainly.
//!
//! From 5.6 on, clingo infers ranges from linear comparisons. That inference overflows on wide spans, loops on
//! cycles such as `X < Y, Y < X`, and may list a wide range. It does not look into `(X,) < (Y,)`.

use petgraph::unionfind::UnionFind;

use crate::program::{Operator, Relation, Term, Variables};
use crate::value::Value;
use crate::write::gringo::{Literal, Rule};

/// The largest number that the inference may come to.
const HARMLESS: u64 = 100_000;

pub fn are_harmless(rule: &Rule) -> bool {
    let (mut sum, mut product) = (1_u64, 1_u64);
    let (mut variables, mut joined) = (Variables::default(), UnionFind::<usize>::new_empty());
    for literal in rule.literals() {
        let Literal::Compare(left, relation, right) = literal else { continue };
        if *relation == Relation::Unequal {
            continue;
        }
        let mut occurrences = Vec::new();
        for side in [left, right] {
            side.walk(&mut |term| match term {
                Term::Value(_) => sum = sum.saturating_add(magnitude(term)),
                Term::Variable(variable) => occurrences.push(variables.insert_full(*variable).0),
                Term::Arithmetic(first, rest) if rest.iter().any(|(operator, _)| *operator == Operator::Multiply) => {
                    let factors = rest.iter().map(|(_, operand)| operand).chain([&**first]);
                    product = factors.fold(product, |product, factor| product.saturating_mul(magnitude(factor).max(1)));
                }
                _ => {}
            });
        }
        while joined.len() < variables.len() {
            joined.new_set();
        }
        if !occurrences.windows(2).all(|pair| joined.union(pair[0], pair[1])) {
            return false;
        }
        // Bounds add up along a sum, so they multiply along a chain of sums.
        product = product.saturating_mul(occurrences.len().saturating_sub(1).max(1) as u64);
    }
    sum.saturating_mul(product) <= HARMLESS
}

/// Whether the inference gets no bound from this comparison, so long as it sees no other kind.
pub fn is_inert(left: &Term, relation: Relation, right: &Term) -> bool {
    relation == Relation::Unequal
        || (relation == Relation::Equal
            && left.variable().zip(right.variable()).is_some_and(|(one, other)| one != other))
}

fn magnitude(term: &Term) -> u64 {
    term.value().and_then(Value::as_integer).map_or(0, |number| number.unsigned_abs().into())
}
