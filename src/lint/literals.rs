//! The kinds of literal, as warnings see them.

use crate::program::{Claim, Literal, Relation, Term};

/// The comparison, with any `not` folded into its relation. A total stands in it as its result.
pub fn comparison(literal: &Literal) -> Option<(&Term, Relation, &Term)> {
    let (left, relation, right) = match &literal.claim {
        Claim::Atom(_) => return None,
        Claim::Comparison(comparison) => &**comparison,
        Claim::Measured(measured) => &measured.comparison,
    };
    Some((left, if literal.negated { relation.opposite() } else { *relation }, right))
}
