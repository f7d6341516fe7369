//! Tells the part of an `every` that picks its cases from the part that is claimed of them.

use crate::evaluate::{Goal, RuleBase, Shape};
use crate::program::Claim;

/// In `not part(C, S) or ok(S)`, the first alternative only lets off the members that are no part.
pub struct Split<'a> {
    /// A member that does not meet all of these holds vacuously.
    pub filters: Vec<Goal<'a>>,
    /// Each other member must meet one of these.
    pub claims: Vec<Goal<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// It asks that a fact be absent.
    NoFact,
    NoDerived,
    Comparison,
    Other,
}

impl<'a> Split<'a> {
    pub fn of(rule_base: &RuleBase<'_>, inner: Goal<'a>) -> Self {
        let mut violation = Vec::new();
        inner.opposite().conjuncts(&mut violation);
        let kinds: Vec<_> = violation.iter().map(|&goal| kind(rule_base, goal)).collect();
        let has = |kind: Kind| kinds.contains(&kind);
        let is_filter = |position: usize| match kinds[position] {
            Kind::Other => false,
            _ if has(Kind::Other) => true,
            Kind::NoFact => true,
            Kind::Comparison => has(Kind::NoFact) && has(Kind::NoDerived),
            Kind::NoDerived => !has(Kind::NoFact) && (has(Kind::Comparison) || (position == 0 && kinds.len() > 1)),
        };
        let (filters, claims): (Vec<_>, Vec<_>) = (0..violation.len()).partition(|&position| is_filter(position));
        Self {
            filters: filters.into_iter().map(|position| violation[position]).collect(),
            claims: claims.into_iter().map(|position| violation[position].opposite()).collect(),
        }
    }

    /// Whether the claims are about values alone, so that only the filters can say where those come from.
    pub fn only_compares(&self) -> bool {
        let compares =
            |goal: &Goal<'_>| matches!(goal.shape(), Shape::Literal(literal, _) if literal.compared().is_some());
        self.claims.iter().all(compares)
    }
}

/// The kind of the alternative that this goal breaks.
fn kind(rule_base: &RuleBase<'_>, violation: Goal<'_>) -> Kind {
    match violation.shape() {
        Shape::Literal(literal, goal) => match &literal.claim {
            Claim::Atom(_) if goal.wanted == literal.negated => Kind::Other,
            Claim::Atom(atom) if rule_base.has_rules(atom.predicate) => Kind::NoDerived,
            Claim::Atom(_) => Kind::NoFact,
            Claim::Comparison(_) => Kind::Comparison,
            Claim::Measured(_) => Kind::Other,
        },
        Shape::All(parts) | Shape::Any(parts) => {
            let kinds: Vec<_> = parts.map(|part| kind(rule_base, part)).collect();
            [Kind::Other, Kind::NoDerived, Kind::NoFact]
                .into_iter()
                .find(|it| kinds.contains(it))
                .unwrap_or(Kind::Comparison)
        }
        Shape::Exists(_, inner) => kind(rule_base, inner),
        Shape::ForAll(..) => Kind::Other,
    }
}
