//! Why an atom holds: a fact, or a rule instance that rests only on atoms that were derived before it.

mod cases;
mod evidence;
mod proof;
mod totals;

pub use cases::Split;
pub use evidence::Evidence;
pub use proof::Prover;
pub use totals::{compared, measured, total_step};
