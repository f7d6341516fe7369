//! Which steps make the argument fail. Not every false step does: under a `not` that holds, false is what was wanted.

use super::needs::changes;
use crate::explain::explanation::{Explanation, Reason};
use crate::explain::steps::Node;

/// For each step, whether the failure goes through it.
pub fn at_fault(explanation: &Explanation) -> Vec<bool> {
    let steps = &explanation.steps;
    let leads_to_change = above_changes(explanation);
    let mut at_fault = vec![false; steps.len()];
    let mut pending: Vec<_> = explanation.roots.iter().copied().filter(|&root| !steps[root].holds).collect();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut at_fault[id], true) {
            let causes = steps[id]
                .children
                .iter()
                .filter(|&&child| is_cause(&steps[id], &steps[child]) || leads_to_change[child]);
            pending.extend(causes);
        }
    }
    at_fault
}

/// Whether a child of a step that is at fault is so too, and not merely how things stand.
fn is_cause(step: &Node, child: &Node) -> bool {
    match (step.holds, step.reason) {
        // Rows that just fail to count are why a total falls short.
        (true, Reason::Total) => !child.holds,
        (true, _) => !child.holds || !child.children.is_empty(),
        (false, reason) => !child.holds || reason == Reason::Blocked || child.reason == Reason::Total,
    }
}

/// For each step, whether it rests on one that would have to change.
fn above_changes(explanation: &Explanation) -> Vec<bool> {
    let steps = &explanation.steps;
    let mut edges: Vec<_> =
        (0..steps.len()).flat_map(|parent| steps[parent].children.iter().map(move |&child| (child, parent))).collect();
    edges.sort_unstable();
    let mut is_above = vec![false; steps.len()];
    let mut pending: Vec<_> = explanation.need.iter().flat_map(changes).map(|(_, step)| step).collect();
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut is_above[id], true) {
            let parents = edges[edges.partition_point(|&(child, _)| child < id)..].iter();
            pending.extend(parents.take_while(|&&(child, _)| child == id).map(|&(_, parent)| parent));
        }
    }
    is_above
}
