//! The steps of an explanation, as a graph in which a shared part stands once.

use std::ops::{Index, IndexMut};

use super::reason::Reason;
use crate::program::GroundAtom;
use crate::source::Span;
use crate::value::Value;

/// What it would take for a step to turn out otherwise.
#[derive(Clone, Debug)]
pub enum Repair {
    /// No change of facts is in sight, as for a comparison.
    Never,
    /// Another choice may do.
    Choose,
    Add,
    Withdraw,
    /// It comes down to no single fact.
    Change,
    /// It was not followed far enough to tell.
    Unknown,
    All(Vec<usize>),
    Any(Vec<usize>),
}

impl Repair {
    pub fn parts(&self) -> &[usize] {
        match self {
            Self::All(parts) | Self::Any(parts) => parts,
            Self::Never | Self::Choose | Self::Add | Self::Withdraw | Self::Change | Self::Unknown => &[],
        }
    }
}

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
    pub repair: Repair,
}

/// The steps below one, while they are gathered.
#[derive(Default)]
pub struct Below {
    pub children: Vec<usize>,
    with_asides: Vec<usize>,
    /// The steps that the outcome turns on.
    pub pivots: Vec<usize>,
}

impl Below {
    pub fn pivot(&mut self, step: usize) {
        self.context(step);
        self.pivots.push(step);
    }

    /// Adds a step that says which case this is.
    pub fn context(&mut self, step: usize) {
        self.children.push(step);
        self.aside(step);
    }

    /// Adds a step that only the whole argument shows.
    pub fn aside(&mut self, step: usize) {
        self.with_asides.push(step);
    }

    pub fn append(&mut self, other: Self) {
        self.children.extend(other.children);
        self.with_asides.extend(other.with_asides);
        self.pivots.extend(other.pivots);
    }

    /// Adds steps whose pivots count as one, since all of them must turn.
    pub fn append_together(&mut self, other: Self, steps: &mut Steps) {
        self.append_as(other, Repair::All, steps);
    }

    /// Adds steps whose pivots count as one, since any of them will do.
    pub fn append_alternatives(&mut self, other: Self, steps: &mut Steps) {
        self.append_as(other, Repair::Any, steps);
    }

    fn append_as(&mut self, mut other: Self, repair: fn(Vec<usize>) -> Repair, steps: &mut Steps) {
        if other.pivots.len() != 1 {
            // No step shows this one.
            let joint = Node::new(Reason::Alternatives, false, "", "").over(other.pivots.drain(..).collect(), repair);
            other.pivots.push(steps.add(joint));
        }
        self.append(other);
    }

    /// The one step that says all of it, if there is one.
    pub fn only(&self) -> Option<usize> {
        (self.children.len() == 1 && self.with_asides.len() == 1).then(|| self.children[0])
    }
}

impl FromIterator<usize> for Below {
    fn from_iter<I: IntoIterator<Item = usize>>(pivots: I) -> Self {
        let pivots: Vec<_> = pivots.into_iter().collect();
        Self { children: pivots.clone(), with_asides: pivots.clone(), pivots }
    }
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
            repair: Repair::Never,
        }
    }

    pub fn whole(&self) -> &[usize] {
        if self.with_asides.is_empty() { &self.children } else { &self.with_asides }
    }

    /// `repair` says whether all of the pivots must turn, or any.
    pub fn over(self, below: Below, repair: fn(Vec<usize>) -> Repair) -> Self {
        let Below { children, with_asides, pivots } = below;
        let with_asides = if with_asides.len() > children.len() { with_asides } else { Vec::new() };
        Self { children, with_asides, repair: if pivots.is_empty() { Repair::Never } else { repair(pivots) }, ..self }
    }

    pub fn with_repair(self, repair: Repair) -> Self {
        Self { repair, ..self }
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

    /// A step for what is left out.
    pub fn omitted(&mut self, holds: bool, claim: impl Into<String>, remark: &str) -> usize {
        self.add(Node::new(Reason::Omitted, holds, claim, remark).with_repair(Repair::Change))
    }

    /// Fills in a step that is about an atom. The claim stays.
    pub fn fill(&mut self, step: usize, node: Node) {
        let old = &mut self.0[step];
        *old = Node { claim: std::mem::take(&mut old.claim), atom: old.atom.take(), words: old.words.take(), ..node };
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
