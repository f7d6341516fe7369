//! Ground rules in which the changes and the choices decide every atom: without alternatives in a head, and without a
//! loop through `not`.

use petgraph::graph::{DiGraph, NodeIndex};

use crate::ground::{Lit, Rule, Rules};

/// Stands for the heads of the constraints.
pub const BROKEN: usize = 0;

pub struct Circuit<'a> {
    /// The rules of each atom.
    pub rules: Vec<Vec<Rule<'a>>>,
    /// The atoms that the constraints depend on, by loop. Each group depends only on itself and on earlier ones.
    pub groups: Vec<Vec<usize>>,
    /// For each atom, the number of the change that it stands for.
    pub changes: Vec<Option<u32>>,
}

pub fn atom_of(literal: Lit) -> usize {
    literal.unsigned_abs() as usize
}

impl<'a> Circuit<'a> {
    pub fn new(ground: &'a Rules, atoms_of_changes: &[Lit]) -> Option<Self> {
        let atoms = ground.atoms as usize + 1;
        let (mut rules, mut changes) = (vec![Vec::new(); atoms], vec![None; atoms]);
        (0..).zip(atoms_of_changes).for_each(|(number, &atom)| changes[atom_of(atom)] = Some(number));
        for rule in ground.iter() {
            match *rule.head() {
                [] => rules[BROKEN].push(rule),
                [atom] => rules[atom_of(atom)].push(rule),
                _ => return None,
            }
        }
        let mut circuit = Self { rules, groups: Vec::new(), changes };
        let (mut groups, mut is_needed) = (circuit.stratified()?, vec![false; atoms]);
        circuit.walk(|_| 0).into_iter().for_each(|atom| is_needed[atom] = true);
        groups.retain(|group| is_needed[group[0]]);
        circuit.groups = groups;
        Some(circuit)
    }

    pub fn reads(&self, atom: usize) -> impl Iterator<Item = Lit> {
        self.rules[atom].iter().flat_map(Rule::body)
    }

    pub fn is_chosen(&self, atom: usize) -> bool {
        self.rules[atom].iter().any(|rule| matches!(rule, Rule::Choice { .. }))
    }

    /// Whether anything but the changes is chosen.
    pub fn has_choices(&self) -> bool {
        self.groups.iter().flatten().any(|&atom| self.is_chosen(atom) && self.changes[atom].is_none())
    }

    /// Orders of the chosen atoms in which those that one rule reads are close together. The size of a decision
    /// diagram depends greatly on the order, and none is best for all circuits.
    pub fn orders(&self) -> impl Iterator<Item = Vec<usize>> {
        let mut weights = vec![1_i64; self.rules.len()];
        for &atom in self.groups.iter().flatten() {
            weights[atom] = self.reads(atom).map(|read| weights[atom_of(read)]).fold(0, i64::saturating_add).max(1);
        }
        [-1, 1, 0].into_iter().map(move |sign| {
            let mut atoms = self.walk(|atom| sign * weights[atom]);
            atoms.retain(|&atom| self.is_chosen(atom));
            atoms
        })
    }

    /// The atoms that the constraints depend on, depth first. Of those that one atom reads, the least comes first.
    fn walk(&self, rank: impl Fn(usize) -> i64) -> Vec<usize> {
        let (mut is_seen, mut atoms, mut pending) = (vec![false; self.rules.len()], Vec::new(), vec![BROKEN]);
        while let Some(atom) = pending.pop() {
            if !std::mem::replace(&mut is_seen[atom], true) {
                atoms.push(atom);
                let start = pending.len();
                pending.extend(self.reads(atom).map(atom_of));
                pending[start..].sort_by_key(|&read| rank(read));
                pending[start..].reverse();
            }
        }
        atoms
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
