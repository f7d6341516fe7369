//! The `.lp` file: all that clingo's grounder needs to give a program L's meaning.
//!
//! `spell/` says with plain rules what clingo has no words for, `lower/` turns the rules into those of `gringo`, and
//! `layout` lays them out.

mod disjunctions;
pub mod gringo;
mod layout;
mod lower;
mod print;
mod spell;

use rustc_hash::FxHashSet;

pub use spell::Reliance;

use crate::diagnostic::Problem;
use crate::passes::{self, Request};
use crate::program::{PredicateId, Program};
use crate::record::{Method, Record};
use crate::rules;
use crate::translate::{Violations, translate};
use crate::tuning::Tuning;

/// Fails where clingo could not be trusted to give the same models. `inspect` sees the rules before they are lowered.
pub fn file(
    program: &Program,
    violations: &Violations,
    shown: &[PredicateId],
    tuning: &Tuning,
    record: &mut Record,
    inspect: &dyn Fn(&rules::Program),
) -> Result<String, Problem> {
    let (lowered, reliance) = lowered(program, violations, tuning, inspect)?;
    record.methods.clone_from(&lowered.record.methods);
    layout::file(program, &lowered, reliance, shown)
}

pub fn lowered(
    program: &Program,
    violations: &Violations,
    tuning: &Tuning,
    inspect: &dyn Fn(&rules::Program),
) -> Result<(gringo::Program, Reliance), Problem> {
    // People read the file, so each statement keeps its shape.
    let (tuning, none) = (&tuning.without([Method::SplitAlternatives, Method::EmptyCount]), &FxHashSet::default());
    let mut rules = translate(program, violations, tuning);
    let reliance = spell::spell_out(&mut rules, program, tuning)?;
    passes::run(passes::FOR_WRITING, &mut rules, &Request { tuning, shown: none, forwards: none });
    inspect(&rules);
    Ok((lower::lower(rules, tuning)?, reliance))
}
