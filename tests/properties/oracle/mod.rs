//! The definition of a model, by brute force: ground every rule, and try every set of atoms.

mod ground;
mod grounder;
mod search;

use std::collections::BTreeSet;

pub use ground::{Atoms, Ground};
use grounder::Rows;
pub use grounder::{Bindings, Grounder, LARGEST};
pub use search::{Instance, all_models};

use super::language::{Program, Rule};

/// A program whose unlisted types still gain values after this many rounds may have no end.
const MOST_ROUNDS: usize = 7;
const MOST_ROWS: usize = 100;

#[derive(Debug, PartialEq)]
pub enum Unusable {
    /// A term overflows over its variables' types, which is an error.
    Overflow,
    /// It may or may not overflow while it is solved.
    NearLimit,
    TooLarge,
}

#[derive(Default)]
pub struct Grounding {
    /// An objective is an instance too, whose head always holds.
    pub instances: Vec<Instance>,
    pub is_near_limit: bool,
    possible: Rows,
}

impl<'a> Grounder<'a> {
    /// For a question about the program.
    pub fn new(program: &'a Program, rule: &'a Rule) -> Self {
        let possible =
            if has_unlisted(rule) { rounds(program, true).unwrap_or_default().possible } else { Rows::new() };
        Self::within(program, rule, possible)
    }
}

/// Whether its instances depend on the facts.
pub fn has_unlisted(rule: &Rule) -> bool {
    rule.variables.iter().any(|variable| variable.binder.is_some())
}

pub fn ground(program: &Program) -> Result<Grounding, Unusable> {
    rounds(program, program.rules.iter().any(has_unlisted))
}

fn rounds(program: &Program, finds_possible: bool) -> Result<Grounding, Unusable> {
    let mut possible = Rows::new();
    for _ in 0..MOST_ROUNDS {
        let mut found = Grounding::default();
        for (rule, line) in program.rules.iter().zip(1..) {
            let mut grounder =
                Grounder::within(program, rule, if has_unlisted(rule) { possible.clone() } else { Rows::new() });
            for bindings in grounder.extensions(&Bindings::new(), &rule.fixed()) {
                let body = rule.body.as_ref().map_or(Ground::constant(true), |body| grounder.scope(body, &bindings));
                for (head, condition) in grounder.head(&bindings) {
                    let body =
                        condition.map_or_else(|| body.clone(), |condition| Ground::And(vec![body.clone(), condition]));
                    found.instances.push(Instance { line, bindings: bindings.clone(), head, body });
                }
            }
            if grounder.overflowed || grounder.gave_up {
                return Err(if grounder.overflowed { Unusable::Overflow } else { Unusable::TooLarge });
            }
            found.is_near_limit |= grounder.is_near_limit;
            found.possible.append(&mut grounder.heads);
        }
        if !finds_possible {
            return Ok(found);
        }
        let atoms = search::possible(&found.instances);
        found.possible.retain(|atom, _| atoms.contains(atom));
        if found.possible.len() == possible.len() {
            return Ok(found);
        }
        possible = Some(found.possible).filter(|rows| rows.len() <= MOST_ROWS).ok_or(Unusable::TooLarge)?;
    }
    Err(Unusable::TooLarge)
}

/// The instances of a program that is sure to be solved without an error. They hold only for these facts.
pub fn instances(program: &Program) -> Result<Vec<Instance>, Unusable> {
    let grounding = ground(program)?;
    if grounding.is_near_limit { Err(Unusable::NearLimit) } else { Ok(grounding.instances) }
}

/// The value of each objective, with whether it is maximised.
pub fn objectives(instances: &[Instance], model: &Atoms) -> Vec<(i64, bool)> {
    let value = |instance: &Instance| {
        let Ground::Objective(maximizes, amount) = &instance.head else { return None };
        let value = amount.value(&|atom, _| Some(model.contains(atom)), true).flatten();
        Some((value.and_then(|value| value.as_integer()).unwrap_or(0), *maximizes))
    };
    instances.iter().filter_map(value).collect()
}

/// The best models, or nothing if there are too many sets to try.
pub fn models(instances: &[Instance]) -> Option<BTreeSet<Atoms>> {
    let mut models = all_models(instances)?;
    let cost = |model: &Atoms| -> Vec<_> {
        objectives(instances, model)
            .into_iter()
            .map(|(value, maximizes)| i128::from(value) * if maximizes { -1 } else { 1 })
            .collect()
    };
    let least = models.iter().map(cost).min();
    models.retain(|model| Some(cost(model)) == least);
    Some(models)
}
