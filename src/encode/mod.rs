//! Turns a ground program into what clingo's solver takes: rules alone, with weights of 32 bits.
//!
//! Each encoding with a name can be left out. All keep the models, how often each comes, and the optimum, since the
//! program's own atoms decide each atom that they add. Only `lex-leader` rules out models, and only while it is on.

mod costs;
mod differences;
mod invariants;
mod lex_leader;
mod loops;
mod order;
mod shift;
pub mod weights;

use std::cell::LazyCell;

pub use costs::Cost;

use crate::error::Error;
use crate::ground::{Lit, Names, Program, Rule, Rules};
use crate::program;
use crate::record::{Method, Record};
use crate::tuning::Tuning;
use crate::watch::Watch;
use invariants::Invariants;

pub struct Encoded {
    pub rules: Rules,
    /// From the one that weighs most.
    pub costs: Vec<Cost>,
    /// To be assumed in the search for the best cost, which need not see models that mirror one another.
    pub switch: Option<Lit>,
    /// Whether the rules have a loop through `not`, or may have a `not` on top of a disjunction.
    pub negates_a_guess: bool,
}

/// The rules so far, and what all encodings are made with.
struct Encoder<'a> {
    ground: &'a Program,
    tuning: &'a Tuning,
    rules: Rules,
    record: &'a mut Record,
}

/// With `wants_one`, only one best model will be asked for.
pub fn encode(
    ground: &Program,
    checked: &program::Program,
    wants_one: bool,
    tuning: &Tuning,
    record: &mut Record,
    watch: &Watch,
) -> Result<Encoded, Error> {
    let mut encoder = Encoder { ground, tuning, rules: Rules::over(ground.rules.atoms), record };
    let (invariants, loops) =
        (LazyCell::new(|| Invariants::of(ground)), LazyCell::new(|| loops::Loops::positive(ground)));
    for rule in ground.rules.iter() {
        match rule {
            Rule::Plain { head: head @ [_, _, ..], body } if tuning.allows(Method::Shift) && !loops.join(head) => {
                encoder.shift(head, body)
            }
            Rule::Weighted { head, bound, terms } => weights::at_least(head, bound, terms, &mut encoder.rules),
            _ => encoder.rules.add(rule),
        }
    }
    if !ground.differences.is_empty() {
        encoder.differences(&invariants, watch)?;
    }
    let costs =
        ground.objectives.iter().map(|objective| encoder.cost(objective, &invariants)).collect::<Result<Vec<_>, _>>();
    let costs = costs.map_err(|problem| Error::from_problem(problem, &checked.sources))?;
    let switch =
        if costs.iter().any(|cost| !cost.terms.is_empty()) { encoder.break_symmetry(checked, wants_one) } else { None };
    Ok(Encoded { rules: encoder.rules, costs, switch, negates_a_guess: loops::negates_a_guess(ground) })
}

impl Encoded {
    pub fn dump(&self, names: &Names) -> String {
        let minimize = |cost: &Cost| format!("#minimize{{ {} }}.\n", names.terms(cost.terms.iter().copied()));
        self.rules.iter().map(|rule| names.rule(rule)).chain(self.costs.iter().map(minimize)).collect()
    }
}
