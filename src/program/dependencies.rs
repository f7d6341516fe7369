//! Which predicates depend on one another.

use petgraph::graph::{DiGraph, NodeIndex};

use super::{PredicateId, Program, Rule};

/// Predicates grouped by mutual dependence. A group's number is above those of the groups that it depends on.
pub struct Strata(Vec<u32>);

impl Strata {
    /// `edges` lead from a node to one that it depends on. Predicates are the first nodes; the rest are the caller's.
    pub fn new(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut graph = DiGraph::<(), ()>::with_capacity(nodes, 0);
        for _ in 0..nodes {
            graph.add_node(());
        }
        for (from, to) in edges {
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
        }
        let mut numbers = vec![0; nodes];
        // Unlike petgraph's Tarjan, this does not recurse, so long chains of rules are safe.
        for (number, group) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            group.into_iter().for_each(|node| numbers[node.index()] = number as u32);
        }
        Self(numbers)
    }

    /// Each rule is a node of its own, between what it derives and all that it mentions, so edges stay linear.
    pub fn of(program: &Program) -> Self {
        let predicates = program.vocabulary.predicates.len();
        let mut edges = Vec::new();
        for (index, rule) in program.rules.iter().enumerate() {
            rule.head.for_each_derived(&mut |atom, _| edges.push((atom.predicate.index(), predicates + index)));
            rule.for_each_atom(&mut |atom, _| edges.push((predicates + index, atom.predicate.index())));
        }
        Self::new(predicates + program.rules.len(), edges)
    }

    /// The group of the predicates that a rule derives, if it derives any.
    pub fn of_rule(&self, rule: &Rule) -> Option<u32> {
        let mut group = None;
        rule.head.for_each_derived(&mut |atom, _| group = Some(self.number(atom.predicate)));
        group
    }

    /// The number of nodes in each group.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.0.len()];
        self.0.iter().for_each(|&number| sizes[number as usize] += 1);
        sizes
    }

    pub fn of_node(&self, node: usize) -> u32 {
        self.0[node]
    }

    pub fn number(&self, predicate: PredicateId) -> u32 {
        self.0[predicate.index()]
    }
}
