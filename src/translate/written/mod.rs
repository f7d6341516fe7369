//! The passes that only the written file needs.

use super::{Thresholds, Translator, lower, rewrite};
use crate::asp;
use crate::diagnostic::Problem;
use crate::program::Program;

/// The lowered rules that stay right when facts are added beside them.
pub fn open_program(program: &Program, thresholds: &Thresholds) -> Result<asp::Program, Problem> {
    let thresholds = &thresholds.for_reading();
    let mut asp = Translator::run(program, thresholds, |_, _| None);
    rewrite::reshape_bodies(&mut asp, thresholds);
    lower::lower(asp, lower::World::Open, thresholds)
}
