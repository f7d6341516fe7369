//! Fills in the steps that a tracer has been asked for, and those that they ask for in turn.

use super::tracer::{Subgoal, Tracer};
use super::why::Prover;
use super::why_not::{Blame, Contraries, absence};
use crate::error::Error;

pub fn finish(tracer: &mut Tracer<'_>, blame: Blame<'_>) -> Result<(), Error> {
    let (mut prover, contraries) = (Prover::default(), Contraries::new(tracer.rule_base));
    tracer.evaluator.bindings.undo(0);
    while let Some((subgoal, step)) = tracer.next_subgoal() {
        tracer.evaluator.tick()?;
        let node = match subgoal {
            Subgoal::Presence(atom, detail) => Some(prover.step(tracer, atom, detail)?),
            Subgoal::Absence(pattern, valuation, detail) => {
                absence(tracer, &pattern, valuation, detail, &contraries, blame)?
            }
        };
        if let Some(node) = node {
            tracer.steps.fill(step, node);
        }
    }
    tracer.describe()
}

/// For a trace in which no clash is looked for.
pub fn finish_without_blame(tracer: &mut Tracer<'_>) -> Result<(), Error> {
    finish(tracer, &mut |_, _| Ok(Vec::new()))
}
