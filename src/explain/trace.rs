//! Fills in the steps that a scene has been asked for, and those that they ask for in turn.

use super::scene::{Scene, Topic};
use super::why::Prover;
use super::why_not::{Blame, Rivals, absence};
use crate::error::Error;

pub fn finish(scene: &mut Scene<'_>, blame: Blame<'_>) -> Result<(), Error> {
    let (mut prover, rivals) = (Prover::default(), Rivals::new(scene.book));
    scene.evaluator.bindings.undo(0);
    while let Some((topic, step)) = scene.next_topic() {
        scene.evaluator.tick()?;
        let node = match topic {
            Topic::Presence(atom, stance) => Some(prover.step(scene, atom, stance)?),
            Topic::Absence(pattern, lens, stance) => absence(scene, &pattern, lens, stance, &rivals, blame)?,
        };
        node.into_iter().for_each(|node| scene.steps.fill(step, node));
    }
    scene.describe()
}

/// For a scene in which no clash is looked for.
pub fn finish_without_blame(scene: &mut Scene<'_>) -> Result<(), Error> {
    finish(scene, &mut |_, _| Ok(Vec::new()))
}
