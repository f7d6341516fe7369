//! Lays the graph of steps out as the rows of a tree, in which a shared step is opened once.

use std::collections::VecDeque;

use crate::explain::explanation::{Explanation, Step};

/// Where the steps below a row's step are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Children {
    None,
    /// In the next rows.
    Here,
    Above,
    Below,
    Trimmed,
}

impl Children {
    pub fn note(self) -> Option<&'static str> {
        match self {
            Self::None | Self::Here => None,
            Self::Above => Some("see above"),
            Self::Below => Some("see below"),
            Self::Trimmed => Some("more below this depth"),
        }
    }
}

pub struct Row<'a> {
    pub step: Step<'a>,
    pub level: usize,
    /// The row that it stands under.
    pub parent: Option<usize>,
    pub is_last: bool,
    pub children: Children,
}

impl Row<'_> {
    pub fn opens(&self) -> bool {
        self.children == Children::Here
    }
}

#[derive(Clone, Copy)]
pub enum View<'a> {
    /// Only what the verdict rests on.
    Reasons,
    /// The conditions that hold too. A step that is at fault is opened under another that is.
    Whole { at_fault: &'a [bool] },
}

impl View<'_> {
    fn below(self, explanation: &Explanation, id: usize) -> &[usize] {
        match self {
            Self::Reasons => &explanation.steps[id].children,
            Self::Whole { .. } => explanation.steps[id].whole(),
        }
    }

    fn is_aside(self, id: usize, parent: usize) -> bool {
        matches!(self, Self::Whole { at_fault } if at_fault[id] && !at_fault[parent])
    }
}

/// The rows from top to bottom. A step at `deepest_level` starts a new tree further down.
pub fn rows<'a>(explanation: &'a Explanation, view: View<'_>, deepest_level: usize) -> Vec<Row<'a>> {
    let nearest = (explanation.depth != usize::MAX).then(|| least_depths(explanation, view));
    let (mut claimed, mut opened) = (vec![false; explanation.steps.len()], vec![false; explanation.steps.len()]);
    let mut trees: VecDeque<_> = explanation.roots.iter().map(|&root| (root, 0)).collect();
    let mut rows: Vec<Row<'_>> = Vec::new();
    while let Some((root, top)) = trees.pop_front() {
        let mut pending = vec![(root, 0, None, true)];
        while let Some((id, level, parent, is_last)) = pending.pop() {
            let (below, depth) = (view.below(explanation, id), top + level);
            // A trimmed view opens a shared step where most of it fits.
            let least = nearest.as_ref().map_or(depth, |nearest| nearest[id]);
            let is_aside = nearest.is_none() && parent.is_some_and(|row: usize| view.is_aside(id, rows[row].step.id()));
            let children = match () {
                () if below.is_empty() => Children::None,
                () if opened[id] => Children::Above,
                () if least >= explanation.depth => Children::Trimmed,
                () if depth > least || is_aside || (claimed[id] && level > 0) => Children::Below,
                () if level == deepest_level => {
                    claimed[id] = true;
                    trees.push_back((id, depth));
                    Children::Below
                }
                () => {
                    opened[id] = true;
                    let from_end = below.iter().rev().enumerate();
                    pending.extend(from_end.map(|(count, &child)| (child, level + 1, Some(rows.len()), count == 0)));
                    Children::Here
                }
            };
            rows.push(Row { step: explanation.step(id), level, parent, is_last, children });
        }
    }
    rows
}

fn least_depths(explanation: &Explanation, view: View<'_>) -> Vec<usize> {
    let mut depths = vec![usize::MAX; explanation.steps.len()];
    let mut queue: VecDeque<_> = explanation.roots.iter().map(|&root| (root, 0)).collect();
    while let Some((id, depth)) = queue.pop_front() {
        if depths[id] == usize::MAX {
            depths[id] = depth;
            queue.extend(view.below(explanation, id).iter().map(|&child| (child, depth + 1)));
        }
    }
    depths
}

/// The nearest atom above a row: the claim that its step is there for.
pub fn claim_above<'a>(rows: &[Row<'a>], row: usize) -> Option<Step<'a>> {
    let above = std::iter::successors(rows[row].parent, |&row| rows[row].parent);
    above.map(|row| rows[row].step).find(|step| step.atom().is_some_and(|(_, is_negated)| !is_negated))
}
