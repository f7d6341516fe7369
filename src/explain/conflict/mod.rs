//! What leaves a program without a model, or without one that holds some atom.

mod loops;
mod minimal;
mod narrowing;
mod relaxed;
mod scales;
mod violation;

pub use narrowing::Listener;
pub use relaxed::Instance;
use violation::illustrate;

use super::reason::Reason;
use super::steps::{Node, Steps};
use super::tracer::wording::{named, quoted};
use crate::error::Error;
use crate::evaluate::RuleBase;
use crate::pipeline::Job;
use crate::program::{GroundAtom, Program};

/// A clash of up to this many instances shows how each is broken.
const MOST_ILLUSTRATED: usize = 10;

pub struct Blamed {
    pub steps: Vec<usize>,
    /// Whether it is proven that none of them can be spared.
    pub is_minimal: bool,
}

/// The steps that are to blame for there being no model, or none that holds `required`.
pub fn blame(
    program: &Program,
    rule_base: &RuleBase<'_>,
    required: Option<&GroundAtom>,
    steps: &mut Steps,
    job: &Job,
    listener: Listener<'_>,
) -> Result<Blamed, Error> {
    let Some(mut clash) = narrowing::narrowed(program, rule_base, required, job, listener)? else {
        return Ok(Blamed { steps: loops::blame(program, required, steps, job)?, is_minimal: true });
    };
    let mut blamed = Vec::new();
    for (position, instance) in clash.instances().iter().enumerate() {
        let mut node = constraint(program, instance);
        if let Some(position) = position.checked_sub(clash.relaxed.firm.len())
            && clash.violations.len() <= MOST_ILLUSTRATED
        {
            let others = [&clash.violations[..position], &clash.violations[position + 1..]].concat();
            node = illustrate(node, rule_base, &mut clash.relaxed, instance, &others, steps, job)?;
        }
        blamed.push(steps.add(node));
    }
    Ok(Blamed { steps: blamed, is_minimal: clash.is_minimal })
}

pub fn constraint(program: &Program, (rule, witness): &Instance) -> Node {
    let span = program.rules[*rule].span;
    Node::new(Reason::Constraint, false, quoted(program, span), "").at(span).with(named(&program.vocabulary, witness))
}
