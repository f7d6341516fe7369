//! Rough upper bounds on how many atoms each predicate has, before any is worked out.

use rustc_hash::FxHashMap;

use crate::analysis::binding::{Binder, Condition, cheapest};
use crate::program::dependencies::Strata;
use crate::program::{PredicateId, VariableId};
use crate::rules::{Literal, Program, Variables};

pub struct Sizes(FxHashMap<PredicateId, f64>);

impl Sizes {
    pub fn of(program: &Program, strata: &Strata) -> Self {
        let stated =
            program.facts.iter().enumerate().map(|(index, facts)| (PredicateId::new(index), facts.rows.len() as f64));
        let mut sizes = Self(stated.collect());
        for (_, rule) in program.stratified(strata) {
            let is_steady = |literal: &&Literal| !rule.is_on_loop(literal, strata);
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
            let binders = literals
                .clone()
                .flat_map(|literal| literal.binders().into_iter().map(move |binder| (Some(literal), binder)));
            let listing = (None, Binder::Listing { variable: next, needs: Vec::new() });
            let cost = |literal: &Option<&Literal>, binder: &Binder<'_>| {
                let mut gives_it = false;
                binder.for_each_given(&mut |variable| gives_it |= variable == next);
                gives_it.then(|| match literal {
                    Some(Literal::Atom(_, atom)) => self.get(atom.predicate),
                    Some(Literal::Member(_, of_type)) => program.vocabulary.types[of_type.index()].members.len() as f64,
                    Some(_) => 1.0,
                    None => program.vocabulary.values(next).len() as f64,
                })
            };
            let Some((_, binder, cost)) =
                cheapest(binders.chain([listing]), &|variable| known.contains(&variable), cost)
            else {
                break;
            };
            binder.for_each_given(&mut |variable| _ = known.insert(variable));
            size *= cost;
        }
        size
    }
}
