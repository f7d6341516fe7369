//! The loops of a ground program. Only its recursive strata can have any.

use crate::analysis::loops::components;
use crate::ground::{Lit, Program, Rule};
use crate::program::dependencies::Strata;

pub struct Loops(Option<Strata>);

impl Loops {
    /// Those of the strata that have a `suspect` rule, through the literals that `node` follows.
    fn within(ground: &Program, suspect: impl Fn(&Rule<'_>, Lit) -> bool, node: fn(Lit) -> Option<usize>) -> Self {
        let stratum = |rule: &Rule<'_>| {
            let atom = rule.head().first()?;
            let position = ground.recursive.partition_point(|atoms| atoms.end() < atom);
            ground.recursive.get(position)?.contains(atom).then_some(position)
        };
        let rules = || {
            ground
                .rules
                .iter()
                .take_while(|_| !ground.recursive.is_empty())
                .filter_map(|rule| Some((stratum(&rule)?, rule)))
        };
        let mut is_suspect = vec![false; ground.recursive.len()];
        rules().for_each(|(own, rule)| is_suspect[own] |= suspect(&rule, *ground.recursive[own].start()));
        let rules = rules().filter(|(own, _)| is_suspect[*own]);
        let rules =
            rules.map(|(_, rule)| (Vec::from(rule.head()).into_iter().filter_map(node), rule.body().filter_map(node)));
        Self(is_suspect.contains(&true).then(|| components(ground.rules.atoms as usize + 1, rules)))
    }

    /// The positive loops that a disjunction may lie on.
    pub fn positive(ground: &Program) -> Self {
        Self::within(ground, |rule, _| rule.disjunction().is_some(), |literal| literal.try_into().ok())
    }

    /// Whether two of the atoms share a loop.
    pub fn join(&self, atoms: &[Lit]) -> bool {
        let Some(strata) = &self.0 else { return false };
        let mut components: Vec<_> = atoms.iter().map(|&atom| strata.of_node(atom as usize)).collect();
        components.sort_unstable();
        components.windows(2).any(|pair| pair[0] == pair[1])
    }
}

pub fn negates_a_guess(ground: &Program) -> bool {
    if ground.rules.iter().any(|rule| rule.disjunction().is_some()) {
        // The encodings of sums, differences and costs bring their own `not`.
        let negates = |rule: Rule<'_>| {
            matches!(rule, Rule::Weighted { .. }) || (!rule.head().is_empty() && rule.body().any(|literal| literal < 0))
        };
        return ground.rules.iter().any(negates) || !ground.differences.is_empty() || !ground.objectives.is_empty();
    }
    let denies_own = |rule: &Rule<'_>, first: Lit| rule.body().any(|literal| -literal >= first);
    Loops::within(ground, denies_own, |literal| Some(literal.unsigned_abs() as usize)).0.is_some_and(|strata| {
        let component = |literal: Lit| strata.of_node(literal.unsigned_abs() as usize);
        let is_own = |rule: &Rule<'_>, own: Lit| rule.head().iter().any(|&atom| component(atom) == component(own));
        ground.rules.iter().any(|rule| rule.body().any(|literal| literal < 0 && is_own(&rule, literal)))
    })
}
