//! Picks the steps that matter most, for a picture that cannot hold them all.

use rustc_hash::FxHashSet;

use super::super::rows::{Children, Row};
use crate::explain::explanation::{Reason, Step};

/// Each leaves out what the one before does, and more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Selection {
    Everything,
    /// Without the quantifiers, the `not`s and whatever else only joins one claim to the next.
    Claims,
    DescribedFacts,
    NoFacts,
}

impl Selection {
    /// What the picture's title says is left out.
    pub fn omission(self) -> Option<&'static str> {
        match self {
            Self::Everything => None,
            Self::Claims => Some("the steps between claims"),
            Self::DescribedFacts => Some("the steps between claims, and undescribed facts that hold"),
            Self::NoFacts => Some("the steps between claims, and facts that hold"),
        }
    }

    /// The rows that are kept, each under the nearest one above it that is.
    pub fn of<'a>(self, rows: &[Row<'a>], at_fault: &[bool]) -> Vec<Row<'a>> {
        let shared = shared(rows);
        let (mut kept, mut nearest) = (Vec::<Row<'a>>::new(), Vec::<usize>::new());
        for row in rows {
            let parent = row.parent.map(|parent| nearest[parent]);
            let id = row.step.id();
            match parent {
                Some(parent) if !shared.contains(&id) && !self.keeps(row.step, at_fault[id]) => nearest.push(parent),
                _ => {
                    if let Some(parent) = parent {
                        kept[parent].children = Children::Here;
                    }
                    nearest.push(kept.len());
                    kept.push(Row {
                        parent,
                        children: if row.opens() { Children::None } else { row.children },
                        ..*row
                    });
                }
            }
        }
        kept
    }

    fn keeps(self, step: Step<'_>, is_at_fault: bool) -> bool {
        let is_atom = step.atom().is_some_and(|(_, is_negated)| !is_negated);
        match step.reason() {
            _ if self == Self::Everything || (is_at_fault && step.children().len() == 0) => true,
            Reason::Constraint | Reason::Loop | Reason::Choice | Reason::Omitted => true,
            Reason::Fact if self == Self::DescribedFacts => step.words().is_some(),
            Reason::Fact => self == Self::Claims,
            // An atom that goes against the claim above it, such as a `gap`, is only the way to the next claim.
            _ => is_atom && (step.words().is_some() || step.holds() != is_at_fault),
        }
    }
}

/// The steps that have children and stand in several rows.
pub fn shared(rows: &[Row<'_>]) -> FxHashSet<usize> {
    rows.iter().filter(|row| row.children == Children::Above).map(|row| row.step.id()).collect()
}
