//! Lays an explanation out as rows, and writes those in each format. Nothing here recurses.

mod dot;
mod html;
mod json;
mod text;

use std::collections::VecDeque;

use super::{Explanation, Step};
use crate::diagnostic::words::joined;
use crate::source::printable;

/// Items of a list that a summary names.
const MOST_NAMED: usize = 20;

/// Where the steps below a row's step are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Children {
    /// In the next rows, if it has any.
    Here,
    Above,
    Below,
    Trimmed,
}

impl Children {
    fn note(self) -> Option<&'static str> {
        match self {
            Self::Here => None,
            Self::Above => Some("see above"),
            Self::Below => Some("see below"),
            Self::Trimmed => Some("more below this depth"),
        }
    }
}

struct Row<'a> {
    step: Step<'a>,
    level: usize,
    is_last: bool,
    children: Children,
}

impl Row<'_> {
    fn opens(&self) -> bool {
        self.children == Children::Here && self.step.children().len() > 0
    }
}

fn mark(step: Step<'_>) -> char {
    if step.holds() { '✓' } else { '✗' }
}

fn place(step: Step<'_>) -> Option<String> {
    step.place().map(|(file, line)| format!("{}:{line}", printable(file)))
}

fn some_of(items: &[impl std::fmt::Display]) -> Vec<String> {
    let more = (items.len() > MOST_NAMED).then(|| format!("and {} more", items.len() - MOST_NAMED));
    items.iter().take(MOST_NAMED).map(ToString::to_string).chain(more).collect()
}

impl Explanation {
    /// The rows from top to bottom. A step is opened once. One at `deepest_level` starts a new tree further down.
    fn rows(&self, deepest_level: usize) -> Vec<Row<'_>> {
        let nearest = (self.depth != usize::MAX).then(|| self.least_depths());
        let (mut claimed, mut opened) = (vec![false; self.steps.len()], vec![false; self.steps.len()]);
        let mut trees: VecDeque<_> = self.roots.iter().map(|&root| (root, 0)).collect();
        let mut rows = Vec::new();
        while let Some((root, top)) = trees.pop_front() {
            let mut pending = vec![(root, 0, true)];
            while let Some((id, level, is_last)) = pending.pop() {
                let (below, depth) = (&self.steps[id].children, top + level);
                // A trimmed view opens a shared step where most of it fits.
                let least = nearest.as_ref().map_or(depth, |nearest| nearest[id]);
                let children = match () {
                    () if below.is_empty() => Children::Here,
                    () if opened[id] => Children::Above,
                    () if least >= self.depth => Children::Trimmed,
                    () if depth > least || (claimed[id] && level > 0) => Children::Below,
                    () if level == deepest_level => {
                        claimed[id] = true;
                        trees.push_back((id, depth));
                        Children::Below
                    }
                    () => {
                        opened[id] = true;
                        pending.extend(
                            below.iter().rev().enumerate().map(|(from_end, &child)| (child, level + 1, from_end == 0)),
                        );
                        Children::Here
                    }
                };
                rows.push(Row { step: self.step(id), level, is_last, children });
            }
        }
        rows
    }

    fn least_depths(&self) -> Vec<usize> {
        let mut depths = vec![usize::MAX; self.steps.len()];
        let mut queue: VecDeque<_> = self.roots.iter().map(|&root| (root, 0)).collect();
        while let Some((id, depth)) = queue.pop_front() {
            if depths[id] == usize::MAX {
                depths[id] = depth;
                queue.extend(self.steps[id].children.iter().map(|&child| (child, depth + 1)));
            }
        }
        depths
    }

    /// Which model is used, where there are several.
    fn model_note(&self) -> Option<String> {
        self.choices.as_ref().map(|choices| match choices[..] {
            [] => "This uses the model in which nothing is chosen.".to_owned(),
            _ => format!("This uses the model that chooses {}.", joined(some_of(choices), ", ")),
        })
    }
}
