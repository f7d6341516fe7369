//! Ground rules in which the changes decide every atom: without another choice, and without a loop through `not`.

use petgraph::graph::{DiGraph, NodeIndex};

use crate::ground::{Lit, Rule, Rules};

/// Stands for the heads of the constraints.
pub const BROKEN: usize = 0;

pub struct Circuit<'a> {
    /// The rules of each atom. A change has none.
    pub rules: Vec<Vec<Rule<'a>>>,
    /// The atoms that the constraints depend on, by loop. Each group depends only on itself and on earlier ones.
    pub groups: Vec<Vec<usize>>,
    /// The changes that matter, each with its atom. Those that one rule reads are close together.
    pub inputs: Vec<(u32, usize)>,
}

pub fn atom_of(literal: Lit) -> usize {
    literal.unsigned_abs() as usize
}

impl<'a> Circuit<'a> {
    pub fn new(ground: &'a Rules, changes: &[Lit]) -> Option<Self> {
        let atoms = ground.atoms as usize + 1;
        let (mut rules, mut numbers) = (vec![Vec::new(); atoms], vec![None; atoms]);
        (0..).zip(changes).for_each(|(number, &atom)| numbers[atom_of(atom)] = Some(number));
        for rule in ground.iter() {
            match (rule, rule.head()) {
                (Rule::Choice { .. }, &[atom]) if numbers[atom_of(atom)].is_some() => {}
                (Rule::Choice { .. }, _) | (_, [_, _, ..]) => return None,
                (_, &[atom]) => rules[atom_of(atom)].push(rule),
                (_, []) => rules[BROKEN].push(rule),
            }
        }
        let mut circuit = Self { rules, groups: Vec::new(), inputs: Vec::new() };
        let mut groups = circuit.stratified()?;
        let mut is_needed = vec![false; atoms];
        let mut pending = vec![BROKEN];
        while let Some(atom) = pending.pop() {
            if !std::mem::replace(&mut is_needed[atom], true) {
                circuit.inputs.extend(numbers[atom].map(|number| (number, atom)));
                let start = pending.len();
                pending.extend(circuit.reads(atom).map(atom_of));
                pending[start..].reverse();
            }
        }
        groups.retain(|group| is_needed[group[0]]);
        circuit.groups = groups;
        Some(circuit)
    }

    pub fn reads(&self, atom: usize) -> impl Iterator<Item = Lit> {
        self.rules[atom].iter().flat_map(Rule::body)
    }

    fn stratified(&self) -> Option<Vec<Vec<usize>>> {
        let atoms = 0..self.rules.len();
        let mut graph = DiGraph::<(), ()>::with_capacity(atoms.len(), 0);
        atoms.clone().for_each(|_| _ = graph.add_node(()));
        for atom in atoms.clone() {
            self.reads(atom)
                .for_each(|read| _ = graph.add_edge(NodeIndex::new(atom), NodeIndex::new(atom_of(read)), ()));
        }
        let groups = petgraph::algo::kosaraju_scc(&graph).into_iter();
        let groups: Vec<Vec<_>> = groups.map(|group| group.into_iter().map(NodeIndex::index).collect()).collect();
        let mut group_of = vec![0; atoms.len()];
        for (number, group) in groups.iter().enumerate() {
            group.iter().for_each(|&atom| group_of[atom] = number);
        }
        let denies_own =
            |atom: usize| self.reads(atom).any(|read| read < 0 && group_of[atom_of(read)] == group_of[atom]);
        (!atoms.into_iter().any(denies_own)).then_some(groups)
    }
}
