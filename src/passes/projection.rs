//! `projection`: pushing projections down, by semijoins. Moves the variables that a head does not need into helpers, so
//! that a body's parts add up instead of multiplying.
//!
//! Sound because all literals of a variable that goes move with it, and `some` distributes over a conjunction that does
//! not mention its variable. It keeps all atoms, also when facts are added.
//!
//! `p(X) :- q(X), r(X,Y), s(Y), t(X,Z).` gets `_some(X) :- r(X,Y), s(Y).` for its second and third literal.

use std::collections::VecDeque;

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Request;
use crate::program::{Term, VariableId};
use crate::record::Method;
use crate::rules::{Head, Literal, Program, Rule, Variables};

pub fn run(program: &mut Program, request: &Request<'_>) {
    for mut rule in std::mem::take(&mut program.rules) {
        let needed = rule.head.variables();
        if rule.body.len() > 1 && rule.variables().len() > needed.len() && request.may_rearrange(&rule, program) {
            let mut body = Projection::new(&mut rule, needed, program);
            body.semijoins();
            body.independent_parts();
            rule.body = body.literals.into_iter().flatten().map(|(literal, _)| literal).collect();
        }
        program.rules.push(rule);
    }
}

struct Projection<'a> {
    origin: crate::source::Span,
    needed: Variables,
    /// Each literal with its variables, until it moves into a helper.
    literals: Vec<Option<(Literal, Variables)>>,
    /// The literals of each variable that is still in the body.
    users: IndexMap<VariableId, FxHashSet<usize>, FxBuildHasher>,
    program: &'a mut Program,
}

impl<'a> Projection<'a> {
    fn new(rule: &mut Rule, needed: Variables, program: &'a mut Program) -> Self {
        let users = needed.iter().map(|&variable| (variable, FxHashSet::default())).collect();
        let mut projection =
            Self { origin: rule.origin, needed, literals: vec![None; rule.body.len()], users, program };
        rule.body.drain(..).enumerate().for_each(|(position, literal)| projection.place(position, literal));
        projection
    }

    fn place(&mut self, position: usize, literal: Literal) {
        let variables = literal.variables();
        variables.iter().for_each(|&variable| _ = self.users.entry(variable).or_default().insert(position));
        self.literals[position] = Some((literal, variables));
    }

    fn semijoins(&mut self) {
        let mut pending: VecDeque<_> = self.users.keys().copied().collect();
        let mut queued: FxHashSet<_> = pending.iter().copied().collect();
        while let Some(variable) = pending.pop_front() {
            queued.remove(&variable);
            let positions = self.users.get(&variable).filter(|_| !self.needed.contains(&variable));
            if let Some(positions) = positions.filter(|positions| self.pays(positions)) {
                let kept = self.extract(positions.iter().copied().collect());
                pending.extend(kept.into_iter().filter(|&other| queued.insert(other)));
            }
        }
    }

    /// Where one atom has all the variables of these literals, their helper is no larger than that atom.
    fn pays(&self, positions: &FxHashSet<usize>) -> bool {
        let around = || positions.iter().filter_map(|&position| self.literals[position].as_ref());
        let is_source = |literal: &Literal| literal.positive_atom().is_some() && literal.terms().all(Term::is_pattern);
        let widest = around().filter(|(literal, _)| is_source(literal)).max_by_key(|(_, variables)| variables.len());
        widest.is_some_and(|(_, widest)| {
            widest.len() < self.users.len() && around().all(|(_, variables)| variables.is_subset(widest))
        })
    }

    /// A part that shares no variable with the head or the rest is just true or false.
    fn independent_parts(&mut self) {
        let mut joined = UnionFind::<usize>::new(self.users.len());
        let index = |variable: &VariableId| self.users.get_index_of(variable).unwrap_or_default();
        for variables in self.literals.iter().flatten().map(|(_, variables)| variables).chain([&self.needed]) {
            variables.iter().for_each(|variable| _ = joined.union(index(&variables[0]), index(variable)));
        }
        let mut parts = IndexMap::<usize, Vec<usize>, FxBuildHasher>::default();
        for (position, literal) in self.literals.iter().enumerate() {
            if let Some(first) = literal.as_ref().and_then(|(_, variables)| variables.first()) {
                parts.entry(joined.find_mut(index(first))).or_default().push(position);
            }
        }
        // One part may stay: the head's, if it has variables.
        match self.needed.first() {
            Some(first) => drop(parts.shift_remove(&joined.find_mut(index(first)))),
            None => drop(parts.pop()),
        }
        for positions in parts.into_values() {
            self.extract(positions);
        }
    }

    /// Replaces literals by a helper over the variables that are needed elsewhere, and returns those.
    fn extract(&mut self, mut positions: Vec<usize>) -> Vec<VariableId> {
        self.program.record.note(Method::Projection);
        positions.sort_unstable();
        let (mut body, mut inside) = (Vec::new(), Variables::default());
        for &position in &positions {
            let Some((literal, variables)) = self.literals[position].take() else { continue };
            variables.iter().for_each(|variable| _ = self.users[variable].remove(&position));
            inside.extend(variables);
            body.push(literal);
        }
        let (kept, gone): (Vec<_>, Vec<_>) =
            inside.into_iter().partition(|variable| self.needed.contains(variable) || !self.users[variable].is_empty());
        gone.iter().for_each(|variable| drop(self.users.swap_remove(variable)));
        let atom = self.program.helper_over("some", &kept);
        self.program.rules.push(Rule { origin: self.origin, head: Head::Atom(atom.clone()), body });
        self.place(positions[0], Literal::positive(atom));
        kept
    }
}
