//! Rough upper bounds on how many atoms each predicate has, before any is worked out.

use rustc_hash::FxHashMap;

use crate::asp::{Literal, Program, Rule, Variables};
use crate::binding::{Condition, Supply, cheapest};
use crate::program::dependencies::Strata;
use crate::program::{PredicateId, VariableId};

pub struct Sizes(FxHashMap<PredicateId, f64>);

impl Sizes {
    pub fn of(program: &Program, strata: &Strata) -> Self {
        let stated =
            program.facts.iter().enumerate().map(|(index, facts)| (PredicateId::new(index), facts.rows.len() as f64));
        let mut sizes = Self(stated.collect());
        let mut rules: Vec<(u32, &Rule)> = program
            .rules
            .iter()
            .filter_map(|rule| Some((strata.number(rule.head.atoms().next()?.predicate), rule)))
            .collect();
        rules.sort_by_key(|(group, _)| *group);
        for (group, rule) in rules {
            let is_steady = |literal: &&Literal| literal.atoms().all(|atom| strata.number(atom.predicate) != group);
            for atom in rule.head.atoms() {
                let size = sizes.of_values(&atom.variables(), rule.body.iter().filter(is_steady), program);
                *sizes.0.entry(atom.predicate).or_default() += size;
            }
        }
        sizes
    }

    pub fn get(&self, predicate: PredicateId) -> f64 {
        self.0.get(&predicate).copied().unwrap_or(0.0)
    }

    pub fn set(&mut self, predicate: PredicateId, size: f64) {
        self.0.insert(predicate, size);
    }

    /// How many values the variables can take together where the literals hold.
    pub fn of_values<'a>(
        &self,
        variables: &[VariableId],
        literals: impl Iterator<Item = &'a Literal> + Clone,
        program: &Program,
    ) -> f64 {
        let (mut known, mut size) = (Variables::default(), 1.0);
        while let Some(&next) = variables.iter().find(|variable| !known.contains(*variable)) {
            let supplies = literals
                .clone()
                .flat_map(|literal| literal.supplies().into_iter().map(move |supply| (Some(literal), supply)));
            let listing = (None, Supply::Listing { variable: next, needs: Vec::new() });
            let cost = |literal: &Option<&Literal>, supply: &Supply<'_>| {
                let mut gives_it = false;
                supply.for_each_given(&mut |variable| gives_it |= variable == next);
                gives_it.then(|| match literal {
                    Some(Literal::Atom(_, atom)) => self.get(atom.predicate),
                    Some(Literal::Member(_, of_type)) => program.vocabulary.types[of_type.index()].members.len() as f64,
                    Some(_) => 1.0,
                    None => program.vocabulary.values(next).len() as f64,
                })
            };
            let Some((_, supply, cost)) =
                cheapest(supplies.chain([listing]), &|variable| known.contains(&variable), cost)
            else {
                break;
            };
            supply.for_each_given(&mut |variable| _ = known.insert(variable));
            size *= cost;
        }
        size
    }
}
