//! Says with plain rules what clingo has no words for: all names, the calendar, ordered types and defaults.

mod conjunctions;
mod dates;
mod extremes;
mod faults;
mod known;
mod new_dates;
mod orders;
mod universe;

use crate::diagnostic::Problem;
use crate::program::Program;
use crate::rules;
use crate::tuning::Tuning;
use known::Known;
pub use known::Reliance;

pub fn spell_out(rules: &mut rules::Program, checked: &Program, tuning: &Tuning) -> Result<Reliance, Problem> {
    let (known, mut ranks) = (Known::of(checked, rules)?, orders::Ranks::default());
    universe::list_names(rules, &known)?;
    dates::look_up_shifts(rules, &known)?;
    extremes::spell_out(rules, &known, &mut ranks)?;
    orders::compare_ranks(rules, &known, ranks, tuning)?;
    faults::copy_objectives(rules);
    faults::keep_weights_unequal(rules, &known)?;
    Ok(known.reliance)
}
