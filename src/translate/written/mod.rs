//! The passes that only the written file needs. They say in plain ASP what clingo has no words for.

mod conjunctions;
mod dates;
pub mod disjunctions;
mod extremes;
mod faults;
mod known;
mod new_dates;
mod orders;
mod universe;

use super::{Thresholds, Translator, lower, rewrite};
use crate::asp;
use crate::diagnostic::Problem;
use crate::program::Program;
use known::Known;
pub use known::Reliance;

/// The rules of a file.
pub struct Written {
    pub program: asp::Program,
    pub reliance: Reliance,
}

/// Fails where clingo could not be trusted to give the same models.
pub fn written(program: &Program, thresholds: &Thresholds) -> Result<Written, Problem> {
    let thresholds = &thresholds.for_reading();
    let known = Known::of(program)?;
    let mut asp = Translator::run(program, thresholds, &Default::default());
    universe::list_names(&mut asp, &known)?;
    dates::look_up_shifts(&mut asp, &known)?;
    let mut ranks = orders::Ranks::default();
    extremes::spell_out(&mut asp, &known, &mut ranks)?;
    orders::compare_ranks(&mut asp, &known, ranks, thresholds)?;
    faults::copy_objectives(&mut asp);
    faults::keep_weights_unequal(&mut asp, &known)?;
    rewrite::reshape_bodies(&mut asp, thresholds);
    Ok(Written { program: lower::lower(asp, thresholds)?, reliance: known.reliance })
}
