//! The steps of an explanation, as a graph in which a shared part stands once.

use std::ops::{Index, IndexMut};

use super::Reason;
use crate::diagnostic::words::joined;
use crate::program::GroundAtom;
use crate::source::Span;
use crate::value::Value;

/// Atoms of a cycle that are named.
const NAMED_IN_CYCLE: usize = 6;

#[derive(Clone, Debug)]
pub struct Node {
    pub reason: Reason,
    pub holds: bool,
    pub claim: String,
    pub remark: String,
    pub bindings: Vec<(String, Value)>,
    pub statement: Option<Span>,
    pub children: Vec<usize>,
    /// The children with the conditions that hold among them. Empty where there are none of those.
    pub with_asides: Vec<usize>,
    /// The atom, where the claim is one or `not` one.
    pub atom: Option<GroundAtom>,
    pub words: Option<String>,
}

impl Node {
    pub fn new(reason: Reason, holds: bool, claim: impl Into<String>, remark: impl Into<String>) -> Self {
        Self {
            reason,
            holds,
            claim: claim.into(),
            remark: remark.into(),
            bindings: Vec::new(),
            statement: None,
            children: Vec::new(),
            with_asides: Vec::new(),
            atom: None,
            words: None,
        }
    }

    pub fn whole(&self) -> &[usize] {
        if self.with_asides.is_empty() { &self.children } else { &self.with_asides }
    }

    pub fn over(self, children: Vec<usize>) -> Self {
        Self { children, ..self }
    }

    pub fn at(self, statement: Span) -> Self {
        Self { statement: Some(statement), ..self }
    }

    pub fn with(self, bindings: Vec<(String, Value)>) -> Self {
        Self { bindings, ..self }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Steps(Vec<Node>);

impl Steps {
    pub fn add(&mut self, node: Node) -> usize {
        self.0.push(node);
        self.0.len() - 1
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Replaces each step that leads back to one above it by a step that names the cycle.
    pub fn cut_cycles(&mut self, roots: &[usize]) {
        let (mut entered, mut depth_on_path) = (vec![false; self.len()], vec![None; self.len()]);
        for &root in roots {
            let mut path = vec![(root, 0)];
            (entered[root], depth_on_path[root]) = (true, Some(0));
            while let Some((step, next)) = path.last_mut() {
                let (step, position) = (*step, std::mem::replace(next, *next + 1));
                let Some(&child) = self[step].children.get(position) else {
                    depth_on_path[step] = None;
                    path.pop();
                    continue;
                };
                if let Some(depth) = depth_on_path[child] {
                    let atoms = path[depth..]
                        .iter()
                        .map(|&(step, _)| &self[step])
                        .filter(|node| node.reason == Reason::Underived);
                    let mut names: Vec<_> = atoms.map(|node| node.claim.as_str()).take(NAMED_IN_CYCLE + 1).collect();
                    names.iter_mut().skip(NAMED_IN_CYCLE).for_each(|name| *name = "...");
                    let claim = &self[child].claim;
                    let cycle = Node::new(
                        Reason::Cycle,
                        false,
                        claim,
                        format!("a cycle, {} needs {claim}", joined(names, " needs ")),
                    );
                    self[step].children[position] = self.add(cycle);
                } else if !std::mem::replace(&mut entered[child], true) {
                    depth_on_path[child] = Some(path.len());
                    path.push((child, 0));
                }
            }
        }
    }
}

impl Index<usize> for Steps {
    type Output = Node;

    fn index(&self, step: usize) -> &Node {
        &self.0[step]
    }
}

impl IndexMut<usize> for Steps {
    fn index_mut(&mut self, step: usize) -> &mut Node {
        &mut self.0[step]
    }
}
