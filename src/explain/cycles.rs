//! Cuts the cycles of a graph of steps, so that every format can show it as a tree.

use super::reason::Reason;
use super::steps::{Node, Steps};
use crate::diagnostic::words::joined;

/// Atoms of a cycle that are named.
const NAMED_IN_CYCLE: usize = 6;

struct Visit {
    step: usize,
    next: usize,
    /// The depth of the last step on the path that holds, this one included.
    last_true: Option<usize>,
}

/// Replaces each step that leads back to one above it by a step that says so.
pub fn cut_cycles(steps: &mut Steps, roots: &[usize]) {
    // The children go first, so that no aside decides where their cycles are cut.
    cut(steps, roots, |node| &node.children);
    cut(steps, roots, Node::whole);
}

fn cut(steps: &mut Steps, roots: &[usize], below: fn(&Node) -> &[usize]) {
    let (mut entered, mut depth_on_path) = (vec![false; steps.len()], vec![None; steps.len()]);
    for &root in roots {
        let mut path = vec![Visit { step: root, next: 0, last_true: steps[root].holds.then_some(0) }];
        (entered[root], depth_on_path[root]) = (true, Some(0));
        while let Some(visit) = path.last_mut() {
            let (step, position, last_true) = (visit.step, visit.next, visit.last_true);
            visit.next += 1;
            let Some(&child) = below(&steps[step]).get(position) else {
                depth_on_path[step] = None;
                path.pop();
                continue;
            };
            if let Some(depth) = depth_on_path.get(child).copied().flatten() {
                let reference = steps.add(reference(steps, &path[depth..], last_true >= Some(depth)));
                let node = &mut steps[step];
                let places = node.children.iter_mut().chain(&mut node.with_asides);
                places.filter(|place| **place == child).for_each(|place| *place = reference);
            } else if entered.get_mut(child).is_some_and(|entered| !std::mem::replace(entered, true)) {
                depth_on_path[child] = Some(path.len());
                let last_true = steps[child].holds.then_some(path.len()).or(last_true);
                path.push(Visit { step: child, next: 0, last_true });
            }
        }
    }
}

/// What stands for the first step of a cycle at its end.
fn reference(steps: &Steps, cycle: &[Visit], passes_a_not: bool) -> Node {
    let first = &steps[cycle[0].step];
    let node = match first.holds {
        true => Node::new(Reason::Present, true, &first.claim, "in the model; its proof stands elsewhere"),
        false if passes_a_not => {
            Node::new(Reason::Absent, false, &first.claim, "not in the model; the reason stands elsewhere")
        }
        false => {
            let atoms = cycle.iter().map(|visit| &steps[visit.step]).filter(|node| node.reason == Reason::Underived);
            let mut names: Vec<_> = atoms.map(|node| node.claim.as_str()).take(NAMED_IN_CYCLE + 1).collect();
            names.iter_mut().skip(NAMED_IN_CYCLE).for_each(|name| *name = "...");
            let remark = format!("a cycle, {} needs {}", joined(names, " needs "), first.claim);
            Node::new(Reason::Cycle, false, &first.claim, remark)
        }
    };
    Node { atom: first.atom.clone(), words: first.words.clone(), ..node }
}
